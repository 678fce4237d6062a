<#--
  Assembles Grammar.jj from the productions of Calcite's Parser.jj that suit Postgres and from the
  .jj files in the folder above, which replace or add to the others. Calcite's remaining productions
  are left out, so the parser accepts nothing that the binder does not know.

  A choice conflict fails the build. JavaCC prints its lines in target/grammar/Grammar.jj and then
  stops with an error of its own; an explicit LOOKAHEAD at the first of those lines settles it.
-->
<@pp.dropOutputFile/>
<#function read path>
  <#return pp.loadData("text", path)>
</#function>
<#assign calcite = read("target/calcite/codegen/templates/Parser.jj")>

<#-- The text of one of Calcite's productions. The build fails unless there is exactly one. -->
<#function production name>
  <#local found = calcite?matches(r"^\w[^(=\n]* " + name + r"\(.*?^\}\n(?!\{)", "sm")>
  <#if found?size != 1>
    <#stop "Calcite's grammar has ${found?size} productions named ${name}">
  </#if>
  <#return found[0]>
</#function>

<#-- The text without what a pattern matches. The build fails unless it matches exactly once. -->
<#function without text anchor>
  <#if text?matches(anchor, "s")?size != 1>
    <#stop "This must match Calcite's grammar exactly once: ${anchor}">
  </#if>
  <#return text?replace(anchor, "", "rs")>
</#function>

<#assign inherited>
  <#list [
    "Natural", "Snapshot", "Where", "GroupBy", "GroupingElementList", "AddGroupingElement",
    "Having", "Window", "AddWindowSpec", "WindowRange", "WindowExclusion", "Qualify",
    "OrderItemList", "WithList", "addWith", "AllOrDistinct", "ExpressionCommaList",
    "AddExpressions", "AddExpression", "AddSimpleIdentifiers", "ParenthesizedSimpleIdentifierList",
    "getPos", "span"
  ] as name>
${production(name)}
  </#list>

${without(production("BinaryQueryOperator"), r"\|\s*<SET_MINUS> \{.*?\}\s*\}")}
</#assign>

<#--
  Postgres takes a subquery wherever it takes an expression, so productions need no context; and a
  comma always continues a list, so an error after it is reported at the token that follows.
  ROLLUP, CUBE and RECURSIVE are names unless what follows says otherwise.
-->
<#assign inherited = inherited
  ?replace(r"(,\s*)?(ExprContext\.\w+|(ExprContext )?exprContext)", "", "r")
  ?replace(r"LOOKAHEAD\(2\)\s*<COMMA>", "<COMMA>", "r")
  ?replace(r"<(ROLLUP|CUBE)>", "LOOKAHEAD(2) $0", "r")
  ?replace("<RECURSIVE>", "LOOKAHEAD({ at(RECURSIVE) && isName(getToken(2)) }) <RECURSIVE>")
  ?replace(".end(this)", ".add(getPos()).pos()")>

<#assign productions>
${inherited}
  <#list ["statements", "session", "definitions", "access", "writes", "queries", "expressions", "calls", "names"] as file>
${read("src/main/grammar/${file}.jj")}
  </#list>
</#assign>

<#-- A token that header.jj does not declare is a keyword, and a name too unless Postgres reserves it. -->
<#assign header = read("src/main/grammar/header.jj")>
<#assign reserved = read("src/main/resources/sluice/parser/reserved-words.txt")?upper_case?word_list>
<#assign keywords = []>
<#list productions?matches(r"<([A-Z_]+)>")?map(token -> token?groups[1])?sort as word>
  <#if word != "EOF" && word != (keywords?last!"") && !header?contains("<${word}>")>
    <#assign keywords = (keywords + [word])?sort>
  </#if>
</#list>

<#assign grammar>
${header}
${productions}
void NonReservedKeyWord() : {}
{
    <${keywords?filter(word -> !reserved?seq_contains(word))?join("> | <")}>
}
</#assign>

<#-- An unchanged file keeps its time, so that JavaCC and the compiler have nothing to do. -->
<#if !pp.outputFileExists("Grammar.jj") || read("target/grammar/Grammar.jj") != grammar>
  <@pp.nestOutputFile name="Grammar.jj">${grammar}</@pp.nestOutputFile>
</#if>
