# For automatic staging. The versions are those of constraints.txt.
channels:
  - conda-forge
  - nodefaults
dependencies:
  - python=3.11
  - charset-normalizer=3.5.3
  - defusedxml=0.7.1
  - edfio=0.4.17
  - lazy-loader=0.6
  - lightgbm=4.7.0
  - matplotlib-base=3.11.2
  - mne-base=1.13.2
  - numba=0.68.0
  - numpy=2.4.6
  - openpyxl=3.1.5
  - pandas=3.0.6
  - pip
  - pyarrow=25.0.0
  - pyedflib=0.1.42
  - pymatreader=1.3.2
  - pyyaml=6.0.3
  - scikit-learn=1.9.1
  - scipy=1.17.1
  - threadpoolctl=3.7.0
  - pip:
      - yasa==0.8.1
