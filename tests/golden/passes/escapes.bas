; A subroutine that jumps back to the main program, and unreachable code.
#picaxe 08m2
main:
    inc b0
    if b0 > 3 then finish
    gosub check
    sertxd ("kept ")
    goto main
    high C.1
check:
    if b0 = 2 then main
    return
finish:
    end
