// Markup in a comment: </script><script>window.escaped = 1</script><!-- <img src=x onerror="window.escaped = 1">
population protocol "</title><b>bold</b>" {
  states { __proto__, constructor, λ_1 }
  transitions { t, u }
  arcs {
    { __proto__, __proto__ /* </text></script><b>&lt; "q" \N \end{document} 5% $x^2$ ~ ]]> */ } -> t -> { constructor, λ_1 },
    { λ_1, __proto__ } -> u -> { λ_1, λ_1 }
  }
  initial { __proto__ }
  true { constructor }
  false { __proto__, λ_1 }
}
