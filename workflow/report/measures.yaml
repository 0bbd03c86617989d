title: The measures, on held-out patients
notes:
  - The package as it ships, on patients that no model trained on and no threshold was fitted on.
figures: {}
tables: {}
