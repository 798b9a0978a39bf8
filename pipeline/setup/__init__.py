"""What a run is asked to do: its job, its settings and its rulebook."""
