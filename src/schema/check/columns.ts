// Compares all that a column has.
import type { LiveColumn, LiveTable } from '../catalog/shapes.js'
import { identitySql, words } from '../ddl/clauses.js'
import { withoutDefaults } from '../ddl/sequences.js'
import type { ColumnBlueprint, TableBlueprint } from '../ddl/shapes.js'
import { chosenNotNullName } from '../live/rules.js'
import { countingIn, typeOfSequence } from '../live/sequences.js'
import type { Description, Findings } from './findings.js'
import type { Lookup } from './lookup.js'

type Source = Pick<ColumnBlueprint, 'default' | 'generated' | 'isVirtual' | 'identity'>

/** The server stores no default of null, unless it has a length to apply to it. */
export function describeDefault(
  expression: string | null | undefined,
  typeSql: string,
): Description | undefined {
  if (!expression || /^\(?NULL(?:::[\w ]+)?\)?$/i.test(expression)) return undefined
  return { text: expression, shape: 'default', expressions: [`(${expression})::${typeSql}`] }
}

/** Where a column's value comes from, if not from the insert. */
function describeSource(source: Source, typeSql: string): Description | undefined {
  const { identity, generated, isVirtual } = source
  if (identity) return { text: identitySql(identity) }
  if (!generated) return describeDefault(source.default, typeSql)
  const shape = words('generated', isVirtual && 'virtual')
  return { ...describeDefault(generated, typeSql), text: `${shape} as ${generated}`, shape }
}

function sourcesOf(column: ColumnBlueprint, live: LiveColumn): [Source, Source] {
  const { sequence, identity: mode, own } = live
  const expression = own.expression ?? undefined
  const actual: Source = {
    default: expression,
    generated: own.isGenerated ? expression : undefined,
    isVirtual: own.isVirtual,
    identity: undefined,
  }
  if (!mode || !sequence) return [column, actual]
  // Only what differs is shown, and a name that is left to the server never does.
  const name =
    column.identity?.name === undefined || column.identity.name === sequence.name
      ? undefined
      : sequence.name
  const identity = column.identity && {
    ...withoutDefaults(column.identity, typeOfSequence(sequence)),
    mode: column.identity.mode,
    name: name && column.identity.name,
  }
  return [
    { ...column, identity },
    { ...actual, identity: { mode, name, ...countingIn(sequence) } },
  ]
}

function compareColumn(
  findings: Findings,
  column: ColumnBlueprint,
  live: LiveColumn,
  isWhole: boolean,
  lookup: Lookup,
): void {
  const place = { column: column.name }
  if (!lookup.isType(column.type, live.own.type, live.typeSql)) {
    findings.compare('wrong type', column.type, { text: live.typeSql, shape: '' }, place)
  }
  const collation = column.collation?.name === 'default' ? undefined : column.collation?.name
  findings.compare('wrong collation', collation, live.collation?.name, place)
  findings.compare('wrong comment', column.comment, live.comment, place)
  if (live.notNullName !== null && live.notNullName !== column.notNullName) {
    findings.compare('wrong name', column.notNullName, chosenNotNullName(live), place)
  }

  // In a model that is not whole, an identity also stands for a serial column.
  const isSerial = !isWhole && live.isSerial && column.identity?.mode === 'by default'
  if (isSerial || column.hasUnknownDefault) return
  const [declared, actual] = sourcesOf(column, live).map(source =>
    describeSource(source, live.typeSql),
  )
  findings.compare('wrong default', declared, actual, place)
}

export function compareColumns(
  findings: Findings,
  table: TableBlueprint,
  live: LiveTable,
  lookup: Lookup,
): void {
  const declared = new Map(table.columns.map(column => [column.name, column]))
  for (const actual of live.columns) {
    const column = declared.get(actual.name)
    if (column) compareColumn(findings, column, actual, table.isWhole, lookup)
    else findings.compare('undeclared column', undefined, actual.typeSql, { column: actual.name })
  }
}
