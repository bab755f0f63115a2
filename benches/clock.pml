/* The clock protocol as a count vector. Define N, the number of nodes. */
byte c0 = N, c1, c2, c3, c4, c5;

active proctype clock() {
  do
  :: d_step { c0 >= 2 -> c0--; c1++ }
  :: d_step { c1 >= 2 -> c1--; c2++ }
  :: d_step { c2 >= 2 -> c2--; c3++ }
  :: d_step { c3 >= 2 -> c3--; c4++ }
  :: d_step { c4 >= 2 -> c4--; c5++ }
  :: d_step { c5 >= 2 -> c5--; c0++ }
  od
}
