# The checkout's own tools, at the versions of uv.lock, so that a commit is judged as in CI.
repos:
  - repo: local
    hooks:
      - id: ruff
        name: ruff check
        entry: python3 uvw run ruff check --fix --force-exclude
        language: system
        types: [python]
      - id: ruff-format
        name: ruff format
        entry: python3 uvw run ruff format --force-exclude
        language: system
        types: [python]
      - id: imports
        name: the order of the stages
        entry: python3 uvw run lint-imports
        language: system
        types: [python]
        pass_filenames: false
