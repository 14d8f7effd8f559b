# For the steps that draw. The versions are those of constraints.txt.
channels:
  - conda-forge
  - nodefaults
dependencies:
  - python=3.11
  - edfio=0.4.18
  - jinja2=3.1.6
  - lazy-loader=0.6
  - matplotlib-base=3.11.2
  - numba=0.68.1
  - numpy=2.4.6
  - pandas=3.1.2
  - pyarrow=26.0.1
  - pyyaml=6.0.5
  - scikit-image=0.26.0
  - scipy=1.17.1
  - threadpoolctl=3.8.0
