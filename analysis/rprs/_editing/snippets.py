"""What completing a keyword writes, with blanks to fill in, in TextMate's notation."""

SNIPPETS = {
    "rule": "rule ${1:label}: ${2:top} -> ${3:eps} [inc ${4:counter}]",
    "set": "set ${1:Name} = $0",
    "relation": "relation ${1:Name}(x) {\n\tinitial q\n\tfinal q\n\tq -> q on ${2:any}\n}",
    "def": "def ${1:name}(${2:x}) = $0",
    "query": "query ${1:name}: reach ${2:eps} from ${3:any*}",
    "forall": "forall ${1:x} in ${2:any*}. $0",
    "exists": "exists ${1:y} in ${2:any*}. $0",
    "reach": "reach ${1:eps} from ${2:any*}",
    "worst": "worst from $0",
    "deepest": "deepest from $0",
    "given": "given ${1:counter} <= ${2:limit}",
    "trading": "trading ${1:first}, ${2:second}",
    "import": 'import "$1"',
    "const": "const ${1:NAME} = ${2:1}",
    "type": "type ${1:Name} = ${2:0..9}",
    "size": "size ${1:name} = ${2:1}",
    "var": "var ${1:name}: ${2:0..9} = ${3:0}",
    "proc": "proc ${1:name}($2) {\n\t$0\n}",
}
IN_PROGRAMS = SNIPPETS | {
    "query": "query ${1:name}: worst from ${2:main}()",
    "reach": "reach {${1:done}} from ${2:main}()",
}
IN_PROCEDURES = {
    "local": "local ${1:name}: ${2:0..9} = ${3:0}",
    "if": "if ${1:*} {\n\t$0\n}",
    "else": "else {\n\t$0\n}",
    "while": "while ${1:*} {\n\t$0\n}",
    "for": "for ${1:i} in ${2:1}..${3:9} {\n\t$0\n}",
    "choose": "choose {\n\tcase { $1 }\n\tcase { $2 }\n}",
    "case": "case ${1:true} { $0 }",
}
