# `make docs` gathers the pages in build/pages, and builds build/site.
site_name: ecgtune
docs_dir: build/pages
site_dir: build/site
# The site then opens from a folder, without a server.
use_directory_urls: false

theme:
  name: material
  font: false
  features: [content.code.copy, navigation.sections]

nav:
  - Overview: README.md
  - Getting started:
      - docs/installing.md
      - docs/examples.md
      - docs/glossary.md
  - Using it:
      - docs/recordings.md
      - docs/formats.md
      - docs/summaries.md
      - docs/measures.md
      - docs/holter.md
      - docs/reviewing.md
      - docs/tuning.md
      - docs/cohorts.md
      - docs/api.md
  - The evidence:
      - docs/methods.md
      - docs/results.md
      - docs/networks.md
      - docs/benchmark.md
      - docs/speed.md
  - Working on it:
      - CONTRIBUTING.md
      - docs/architecture.md
      - config/README.md
not_in_nav: /results/

validation:
  anchors: warn
  absolute_links: warn

markdown_extensions:
  - pymdownx.superfences
  - toc:
      permalink: true

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [src]
          options:
            docstring_style: numpy
            docstring_section_style: list
            heading_level: 3
            separate_signature: true
            show_root_heading: true
            show_source: false
