// The columns that a table is to have.
import { countingSql } from '../../ddl/clauses.js'
import { flag, spellName } from '../answers.js'
import type { ColumnType } from '../conversion.js'
import { byName, isSameList, keyOf, pathTo } from '../names.js'
import type { Column, DeclaredTable, Expression, Table } from '../shapes.js'
import { likelyNames, type Settling } from './settling.js'

/** A model of only columns and keys gives a domain as its base, and no modifier but numbers. */
function standsFor(declared: ColumnType, actual: ColumnType): boolean {
  return (
    declared.domains.length === 0 &&
    (declared.sizes.length > 0 || !declared.typeSql.includes('(')) &&
    keyOf(declared.base) === keyOf(actual.base) &&
    isSameList(declared.sizes.map(String), actual.sizes.map(String)) &&
    declared.dimensions > 0 === actual.dimensions > 0
  )
}

function isSameDefault(declared: string | undefined, actual: string | null | undefined): boolean {
  return declared === (actual === 'CURRENT_TIMESTAMP' ? 'now()' : actual) || declared === actual
}

function isNextValue(expression: Expression | null): boolean {
  return /^nextval\('(?:[^']|'')*'::regclass\)$/.test(expression?.text ?? '')
}

function withDefaultOf(
  { default: fallback, draws, identity, sequence }: Column,
  column: Column,
): Column {
  return { ...column, default: fallback, draws, identity, sequence }
}

/** Adds what a model of only columns and keys cannot say. */
function completed(declared: Column, actual: Column, { users }: Settling): Column {
  const keepsType = standsFor(declared.type, actual.type)
  const domains = keepsType && actual.type.dimensions === 0 ? actual.type.domains : []
  const isCollatable = /^(?:text|varchar|bpchar|citext)$/.test(declared.type.base.name)
  const column = {
    ...declared,
    type: keepsType ? actual.type : declared.type,
    collation: declared.collation ?? (keepsType || isCollatable ? actual.collation : null),
    isNotNull: domains.some(domain => domain.isNotNull) ? actual.isNotNull : declared.isNotNull,
    isVirtual: declared.isVirtual || (actual.isVirtual && declared.generated !== null),
    comment: declared.comment ?? actual.comment,
  }
  if (declared.identity) {
    // It also stands for a default from a sequence that is not the column's alone.
    const isShared = actual.draws.some(id => id !== actual.sequence?.id || users.get(id) !== 1)
    return isShared ? withDefaultOf(actual, column) : column
  }
  const inEffect = actual.default?.text ?? domains.find(domain => domain.default)?.default
  const hasSameDefault = declared.default && isSameDefault(declared.default.text, inEffect)
  return hasSameDefault && keepsType ? withDefaultOf(actual, column) : column
}

/** An identity continues the column's own, and a serial column needs no new default for its own. */
function withSequence(
  column: Column,
  actual: Column,
  table: DeclaredTable,
  settling: Settling,
): Column {
  const [own, former] = [column.sequence, actual.sequence]
  if (!own) return column
  if (!column.identity) {
    const sequence = settling.sequences.get(keyOf(own)) ?? own
    const isSame = isSameList(actual.draws, [`${sequence.id}`]) && isNextValue(actual.default)
    const text = (isSame ? actual : column).default?.text ?? ''
    return { ...column, sequence, default: column.default && { ...column.default, text } }
  }
  if (!former || !actual.identity) return column
  const isOpen = !table.isWhole && countingSql(own.counting) === ''
  const name = own.name === '' ? former : own
  const counting = isOpen ? former.counting : own.counting
  return { ...column, sequence: { ...name, id: former.id, type: own.type, counting } }
}

function continued(
  declared: Column,
  actual: Column,
  table: DeclaredTable,
  settling: Settling,
): Column {
  const { answers, filledDomains } = settling
  const path = pathTo(table, declared.name)
  let column = table.isWhole ? declared : completed(declared, actual, settling)
  column = withSequence(column, actual, table, settling)
  // In a whole table, a default that is left open is that of the domain, where it has one.
  const isOfDomain =
    table.isWhole && declared.type.domains.some(domain => filledDomains.has(keyOf(domain)))
  if (table.openDefaults.includes(column.name) && !isOfDomain)
    column = withDefaultOf(actual, column)

  const losesCounter = actual.identity && actual.sequence && !column.sequence
  if (losesCounter && !answers.drops('identity sequence', pathTo(actual.sequence))) {
    column = withDefaultOf(actual, column)
  }
  if (column.generated && !actual.generated && !answers.says('drop', path)) {
    const name = answers.spell(path)
    answers.ask(`The column ${name} becomes a generated one, which replaces its values.`, [
      flag('drop', name),
    ])
  }
  return column
}

/** `inherited` holds the names of the columns that its parents will have. */
export function targetColumns(
  table: DeclaredTable,
  actual: Table,
  inherited: ReadonlySet<string>,
  settling: Settling,
): Column[] {
  const existing = byName(actual.columns)
  const declared = byName(table.columns)
  const added = table.columns.filter(column => !existing.has(column.name))
  const kept = actual.columns.filter(column => {
    if (declared.has(column.name)) return false
    if (inherited.has(column.name)) return true
    const isAlike = (other: Column): number => Number(other.type.typeSql === column.type.typeSql)
    const newNames = (): string[] => likelyNames(added, isAlike).map(other => spellName(other.name))
    return !settling.answers.drops('column', pathTo(table, column.name), newNames)
  })
  const columns = table.columns.map(column => {
    const before = existing.get(column.name)
    return before ? continued(column, before, table, settling) : column
  })
  return [...columns, ...kept]
}
