# SPDX-License-Identifier: GPL-3.0-or-later
# The oldest systems that the package runs on. rattler-build reads this beside recipe.yaml.
c_stdlib:
  - if: linux
    then: sysroot
    else: macosx_deployment_target
c_stdlib_version:
  - if: linux
    then: "2.28"
    else: "13.3"
