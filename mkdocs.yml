site_name: clustscore
site_description: How close is a clustering to the reference, where does it go wrong, and how sure can you be?
theme:
  name: material
  font: false
  features: [navigation.sections, content.code.copy]
markdown_extensions: [tables, pymdownx.highlight, pymdownx.superfences, toc]
plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [src]
          options:
            show_root_heading: true
            show_source: false
            show_bases: false
            heading_level: 3
            filters: ["!^_"]
            docstring_options: { warn_missing_types: false, warn_unknown_params: false }
validation:
  anchors: warn
  omitted_files: warn
nav:
  - Tutorial: index.md
  - Score one run: [report.md, choosing.md, plots.md, switching.md]
  - Compare several: [uncertainty.md, groups.md, levels.md, dendrograms.md]
  - Make the paper's table: [studies.md, benchmarking.md]
  - Your field: [recipes.md, r.md, overlap.md, entities.md]
  - Reference: [inputs.md, conventions.md, catalogue.md, command.md, api.md, scale.md, methods.md, audit.md, performance.md, paper.md, architecture.md]
