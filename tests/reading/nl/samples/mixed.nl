g3 1 1 0	# problem unknown
 2 2 1 1 0 	# vars, constraints, objectives, ranges, eqns
 1 1 0 0 0 0	# nonlinear constrs, objs; ccons: lin, nonlin, nd, nzlb
 0 0	# network constraints: nonlinear, linear
 1 2 1 	# nonlinear vars in constraints, objectives, both
 0 0 0 1	# linear network variables; functions; arith, flags
 0 0 0 0 0 	# discrete variables: binary, integer, nonlinear (b,c,o)
 4 2 	# nonzeros in Jacobian, obj. gradient
 0 0	# max name lengths: constraints, variables
 1 0 0 0 0	# common exprs: b,c,o,c1,o1
V2 0 0
o5
o0
v0
n-3
n2
C0
v2
C1
n0
O0 0
o0
v2
o5
o0
v1
n-3
n2
d1
1 1.5
x1
0 1
r
1 99
0 1 4
b
3
2 0
k1
2
J0 2
0 0
1 2
J1 2
0 1
1 1
G0 2
0 0
1 0
