# Completion for batten. The commands and their options come from its --help.
_batten() {
    local word=${COMP_WORDS[COMP_CWORD]} choices=
    case ${COMP_WORDS[COMP_CWORD - 1]} in
    --format) choices="stl obj ply glb 3mf json svg" ;;
    --device) choices="auto cpu vulkan" ;;
    --reader) choices="auto own occt" ;;
    --regions) choices="face body part color" ;;
    --by) choices="part body level=1" ;;
    --origin) choices="center" ;;
    --up) choices="y z" ;;
    --units) choices="um mm cm m km in ft" ;;
    --method) choices="cubic monotone linear overhauser bezier bspline lagrange fit" ;;
    --spacing) choices="uniform chord centripetal projected" ;;
    --shading) choices="lit zebra gaussian mean normals" ;;
    --from) choices="iso front back left right top bottom" ;;
    --layout) choices="points airfoil stations offsets heights" ;;
    esac
    if ((COMP_CWORD == 1)); then
        choices=$("$1" --help | sed -n 's/^  batten \([a-z]*\).*/\1/p' | sort -u)
    elif [[ $word == -* ]]; then
        choices=$("$1" "${COMP_WORDS[1]}" --help | grep -o -- '--[a-z][a-z-]*' | sort -u)
    fi
    mapfile -t COMPREPLY < <(compgen -W "$choices" -- "$word")
}
complete -o default -F _batten batten
