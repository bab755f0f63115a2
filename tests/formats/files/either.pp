population protocol "Is anyone sick?" {
    states { sick well alarmed }
    transitions { tell, pass_on }
    arcs {
        { sick, well } -> tell -> { sick, alarmed }
        { well, alarmed } -> pass_on -> { alarmed, alarmed }
    }
    initial { sick well }
    true { sick alarmed }
    false { well }
}
