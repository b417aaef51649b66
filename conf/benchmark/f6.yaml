# CMPB (Table IV), D = 50: 7 components of 2 to 10 and 9 separable variables.
# The paper prints 10 separable variables, but that would give 51 variables in all.
name: f6
components: [2, 3, 5, 6, 7, 8, 10]
separable: 9
