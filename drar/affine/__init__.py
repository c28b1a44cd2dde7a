"""The paper's formulation: an affine rule for propagated delay, in a MILP over connections.

checks                  refuses what the formulation can't do
search, bisection       one MILP for each α, and which α comes next
connections, narrowing  the arcs to choose among, less those that no better routing can use
box, delay_rule         the range of each delay, and the affine rule of one routing
milp, chance, reach     the rows, the chance constraint's rows, and the big Ms
program, solving        a MILP as plain lists, and how each backend runs it
"""
