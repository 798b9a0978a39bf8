# Nightly rechecks on Prefect work pools: one deployment for each register. See docs/operating.md.
name: hawse

# Each worker has Hawse installed, so there is no code to fetch.
pull: []

definitions:
  nightly: &nightly
    entrypoint: hawse.flows.recheck_flow
    # No concurrency_limit: runs take turns at the output folder, and a limit's lease would let a
    # restart of the server kill a long run.
    work_pool:
      name: hawse

deployments:
  # Paths are those on the worker, and must be absolute: each run starts in an empty folder.
  - <<: *nightly
    name: rhine
    schedules:
      - cron: "0 4 * * *"
        timezone: Europe/Amsterdam
    parameters:
      inputs: ["{{ $HAWSE_REGISTERS }}/rhine/in"]
      out: "{{ $HAWSE_REGISTERS }}/rhine/out"
      time_zone: Europe/Amsterdam

  - <<: *nightly
    name: danube
    schedules:
      - cron: "30 4 * * *"
        timezone: Europe/Vienna
    parameters:
      inputs: ["{{ $HAWSE_REGISTERS }}/danube/in"]
      out: "{{ $HAWSE_REGISTERS }}/danube/out"
      time_zone: Europe/Vienna
      lang: de
