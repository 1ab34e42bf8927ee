# repo2docker adds these to its own environment, which has JupyterLab.
channels:
  - conda-forge
dependencies:
  - python=3.12
  - nodejs>=20.19
  - pip
  - pip:
      - distributed
