# Reads dnepsa.h. Prints an ENTRY for entry.c for each function, and writes objcopy's new names for the managed ones to
# the file that `renames` names.
/^DNEPSA_API / { declaration = ""; open = 1 }
open { declaration = declaration " " $0 }
open && /;/ {
    open = 0
    gsub(/ +/, " ", declaration)
    match(declaration, /dnepsa_[a-z0-9_]+\(/)
    name = substr(declaration, RSTART, RLENGTH - 1)
    parameters = substr(declaration, RSTART + RLENGTH)
    type = substr(declaration, 1, RSTART - 1)
    sub(/ DNEPSA_API /, "", type)
    sub(/\);.*/, "", parameters)
    print name, "managed_" name > renames
    if (name == "dnepsa_last_message")
        next

    arguments = fields = stored = ""
    count = parameters == "void" ? 0 : split(parameters, list, /, /)
    for (i = 1; i <= count; i++) {
        match(list[i], /[a-z0-9_]+$/)
        arguments = arguments (i > 1 ? ", " : "") substr(list[i], RSTART)
        stored = stored (i > 1 ? ", " : "") "call->" substr(list[i], RSTART)
        fields = fields list[i] "; "
    }
    failure = type ~ /char/ ? "\"\"" : type ~ /int32_t/ ? "DNEPSA_ERROR_MEMORY" : "0"
    printf "ENTRY(%s, %s, %s, %s, (%s), (%s), (%s), (%s))\n", type, type == "void " ? "int, (void)" : type ", return",
        failure, name, parameters, arguments, fields, stored
}
