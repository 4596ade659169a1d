# rattler-build build --recipe scripts/conda --channel conda-forge --output-dir build-conda
context:
  version: 0.2.0

package:
  name: terrace-ordering
  version: ${{ version }}

source:
  path: ../..

build:
  script: ${{ PYTHON }} -m pip install . --no-deps --no-build-isolation -vv

requirements:
  build:
    - ${{ compiler('c') }}
    - ${{ compiler('cxx') }}
    - cmake
    - make
    - pkg-config
  host:
    - python
    - pip
    - setuptools
    - metis
    - openmpi
    - petsc * real*
    - petsc4py
    - suitesparse
  run:
    - python
    - numpy
    - scipy >=1.8
    - petsc4py

tests:
  - script:
      - python -m terrace | grep -x 'Terrace ${{ version }}'
      - python -c "import terrace; assert terrace.spsolve([[0, 2], [4, 0]], [2, 4]).tolist() == [1, 1]"
      - python -c "import terrace.petsc; terrace.petsc.enable(); from petsc4py import PETSc; PETSc.Mat().createAIJ(1, csr=([0, 1], [0], [1]), comm=PETSc.COMM_SELF).getOrdering('levelnd')"

about:
  summary: Sparse-matrix orderings with less fill than METIS, for SciPy and PETSc
  license: BSD-2-Clause
  license_file: LICENSE
