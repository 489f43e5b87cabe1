# The packages of pyproject.toml, for conda: `conda env create -f environment.yml`, activate it, then `make setup`.
name: tyclv
channels:
  - conda-forge
dependencies:
  - python>=3.11,<3.14
  - make
  - pip
  - pip:
      - --constraint constraints.txt
      - ipykernel==7.4.0
      - jupytext==1.19.8
      - llvmlite==0.50.0
      - matplotlib==3.11.2
      - mpmath==1.3.0
      - nbformat==5.11.1
      - numba==0.68.1
      - numpy==2.4.6
      - openpyxl==3.1.5
      - pandas==3.1.2
      - papermill==2.7.0
      - pillow==13.0.0
      - psutil==7.2.2
      - pyyaml==6.0.5
      - scipy==1.17.1
      - sympy==1.14.0
      - tqdm==4.70.2
      - z3-solver==5.5.0.0
