// Compares indexes and constraints.
import { quoteName } from '../../common/quote.js'
import type { KeyBlueprint, Rule, Settings } from '../../model/table/blueprint.js'
import type { CatalogIndexPart, LiveTable } from '../catalog/shapes.js'
import { definitionSql, isNotValid, words } from '../ddl/clauses.js'
import { isIndex } from '../ddl/relations.js'
import { type LiveRule, ownRules, rawOf } from '../live/rules.js'
import type { Description, Findings } from './findings.js'
import type { Lookup } from './lookup.js'

/** The server keeps a parameter as it was written. */
export function inOneSpelling(settings: Settings = {}): Settings {
  const entries = Object.entries(settings).map(([name, value]): [string, string] => {
    return [name, value.toLowerCase().replace(/^on$/, 'true').replace(/^off$/, 'false')]
  })
  return Object.fromEntries(entries.sort())
}

export function keyExpressions(keys: readonly KeyBlueprint[]): string[] {
  return keys.map(({ column, expression = '' }) =>
    column === undefined ? expression : quoteName(column),
  )
}

/** The catalog leaves out a collation and an operator class that the key would have anyway. */
export function keyShape(
  key: KeyBlueprint,
  table: LiveTable,
  part?: CatalogIndexPart,
): KeyBlueprint {
  const isUsed = (name: string): boolean =>
    name === key.column || Boolean(key.expression?.includes(name))
  const implied = table.columns.find(({ name, collation }) => collation && isUsed(name))?.collation
    ?.name
  const nameUnless = (
    name: string | undefined,
    usual: string | undefined,
  ): KeyBlueprint['opclass'] =>
    name === undefined || name === usual ? undefined : { schema: undefined, name }
  return {
    ...key,
    column: undefined,
    expression: '',
    collation: nameUnless(key.collation?.name, implied ?? 'default'),
    opclass: nameUnless(key.opclass?.name, part?.operatorClass ? undefined : part?.className),
    opclassOptions: inOneSpelling(key.opclassOptions),
  }
}

function ruleText(rule: Rule): string {
  const isUniqueIndex = rule.kind === 'unique index'
  return words(isUniqueIndex && 'UNIQUE', definitionSql(rule), isNotValid(rule) && 'NOT VALID')
}

export function describeCheck(rule: Rule & { kind: 'check' }): Description {
  const shape = ruleText({ ...rule, expression: '' })
  return { text: ruleText(rule), shape, expressions: [rule.expression] }
}

/** Raw SQL goes by its words, but for the expression of a check. */
function describeRaw(text: string): Description {
  const [, expression, rest = text] = /^\s*CHECK\s*\((.*)\)([^)]*)$/is.exec(text) ?? []
  const shape = rest.replace(/[\s"]/g, '').toLowerCase()
  return { text, shape, expressions: expression === undefined ? [] : [expression] }
}

/** `live` is the rule that it is, or that it is compared with. */
function describe(rule: Rule, live: LiveRule, table: LiveTable, lookup: Lookup): Description {
  const text = ruleText(rule)
  if (rule.kind === 'raw') return describeRaw(text)
  if (rule.kind === 'check') return describeCheck(rule)
  if (rule.kind === 'foreign key') {
    const [onUpdate, onDelete] = [
      rule.onUpdate ?? 'no action',
      rule.onDelete ?? 'no action',
    ] as const
    const isLive = rule === live.rule && 'target' in live.source
    const target = isLive ? live.source.target : (lookup.table(rule.target) ?? rule.target)
    return { text, shape: ruleText({ ...rule, target, onUpdate, onDelete }) }
  }
  const index = 'index' in live.source ? live.source.index : live.source
  const parts = 'parts' in index ? index.parts : []
  const keys = rule.keys.map((key, position) => keyShape(key, table, parts[position]))
  const shape = ruleText({
    ...rule,
    keys,
    storage: inOneSpelling(rule.storage),
    where: rule.where && 'x',
  })
  const expressions = [...keyExpressions(rule.keys), ...(rule.where ? [rule.where] : [])]
  const state = rule === live.rule && 'parts' in index && !index.isValid ? ' (invalid)' : ''
  return { text: text + state, shape: shape + state, expressions }
}

function sortOf(rule: Rule): 'index' | 'constraint' {
  return isIndex(rule) ? 'index' : 'constraint'
}

export function compareRules(
  findings: Findings,
  declared: readonly Rule[],
  table: LiveTable,
  lookup: Lookup,
): void {
  function descriptions(rule: Rule, live: LiveRule): [Description, Description] {
    const { source } = live
    const actual = rule.kind === 'raw' && 'kind' in source ? rawOf(source) : live.rule
    return [describe(rule, live, table, lookup), describe(actual, live, table, lookup)]
  }
  function isPlainlySame(rule: Rule, live: LiveRule): boolean {
    const [ours, theirs] = descriptions(rule, live)
    return ours.shape === theirs.shape && `${ours.expressions}` === `${theirs.expressions}`
  }

  const unmatched = new Set(ownRules(table))
  function take(rule: Rule, isMatch: (live: LiveRule) => boolean): LiveRule | undefined {
    const found = [...unmatched].find(live => sortOf(live.rule) === sortOf(rule) && isMatch(live))
    if (found) unmatched.delete(found)
    return found
  }

  const byName = declared.map(rule => take(rule, live => live.rule.name === rule.name))
  for (const [position, rule] of declared.entries()) {
    const live = byName[position] ?? take(rule, other => isPlainlySame(rule, other))
    const name = rule.name ?? live?.rule.name
    const place = name === undefined ? {} : { name }
    if (!live) {
      findings.compare(`missing ${sortOf(rule)}`, ruleText(rule), undefined, place)
      continue
    }
    findings.compare(`wrong ${sortOf(rule)}`, ...descriptions(rule, live), place)
    findings.compare('wrong name', name, live.rule.name, place)
    findings.compare('wrong comment', rule.comment, live.rule.comment, place)
  }
  for (const { rule, source } of unmatched) {
    findings.compare(`undeclared ${sortOf(rule)}`, undefined, ruleText(rule), { name: source.name })
  }
}
