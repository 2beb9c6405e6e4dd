site_name: fishsim
site_description: Run fisheries bioeconomic experiments from YAML files
theme:
  name: readthedocs
  highlightjs: false
use_directory_urls: false
validation:
  omitted_files: warn
  unrecognized_links: warn
  anchors: warn
markdown_extensions: [tables, pymdownx.superfences, toc]
plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          options: {show_root_heading: true, show_source: false, heading_level: 3, separate_signature: true}
nav:
  - Start here:
      - index.md
      - tutorial.md
      - glossary.md
  - Using fishsim:
      - configs.md
      - input-tables.md
      - uncertainty.md
      - results.md
      - clusters.md
  - Tools for your own data:
      - experiments/surplus_production.md
      - experiments/harvest_strategy.md
      - experiments/dbsra.md
      - experiments/dungeness_season.md
  - The papers:
      - experiments/dungeness_closure.md
      - experiments/chesapeake_policy.md
      - experiments/robust_msy.md
      - experiments/gag_reserve.md
      - experiments/sav_habitat.md
      - experiments/canary_retrospective.md
      - experiments/baranov_nash.md
  - The fits:
      - experiments/dungeness_fleet_fit.md
      - experiments/crab_demand_fit.md
      - experiments/trawl_fleet_fit.md
  - Evidence:
      - verify.md
      - benchmarks.md
  - For programmers:
      - api.md
      - writing-an-experiment.md
      - architecture.md
