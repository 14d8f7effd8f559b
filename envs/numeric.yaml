# For the steps that only compute. The versions are those of constraints.txt.
channels:
  - conda-forge
  - nodefaults
dependencies:
  - python=3.11
  - lazy-loader=0.6
  - numba=0.68.0
  - numpy=2.4.6
  - pandas=3.0.6
  - pyarrow=25.0.0
  - pyyaml=6.0.3
  - scipy=1.17.1
  - threadpoolctl=3.7.0
