# For conda and Binder: `conda env create -f environment.yml` installs this checkout, at the pinned versions.
name: tyclv
channels:
  - conda-forge
dependencies:
  - python=3.12
  - make
  - pip
  - pip:
      - --constraint constraints.txt
      - --editable .[lab]
