// A column as a field of a class.
import { snakeCase } from '../../model/info.js'
import type { CatalogSequence, LiveColumn, LiveTable } from '../catalog/shapes.js'
import { usualSequenceName } from '../ddl/usual-names.js'
import { impliedName } from '../live/rules.js'
import { typeOfSequence } from '../live/sequences.js'
import { callCode, type Options, objectCode, stringCode } from './code.js'
import { rawCode } from './conditions.js'
import { countingOptions } from './declarations.js'
import { defaultCode } from './defaults.js'
import type { PulledSchema } from './pulled-schema.js'

function typeCode(schema: PulledSchema, table: LiveTable, column: LiveColumn): string {
  const { declarations, warnings } = schema
  const subject = `${table.name}.${column.name}`
  const warn = (): void => {
    warnings.add(
      `${subject} has the type ${column.typeSql}, which tusq does not know. ` +
        'It is read and written as text.',
    )
  }
  const code = declarations.typeCode(column.own, warn, !table.isView)
  if (column.base.labels && column.domains.length > 0) {
    warnings.add(
      `${subject} is a domain over an enum, which PostgreSQL cannot compare. ` +
        `To filter by it, first call cast(${declarations.ofType(column.base)}).`,
    )
  }
  return code
}

function sequenceOptions(table: LiveTable, column: LiveColumn, sequence: CatalogSequence): Options {
  const isUsual = sequence.name === usualSequenceName(table.name, column.name)
  const type = typeOfSequence(sequence)
  return {
    name: !isUsual && stringCode(sequence.name),
    as: column.isSerial && type !== column.base.name && stringCode(type),
    ...countingOptions(sequence),
  }
}

/** The call that says where the column's value comes from, if not from the insert. */
function sourceCode(schema: PulledSchema, table: LiveTable, column: LiveColumn): string {
  const { identity, sequence, own, base, dimensions, domains } = column
  if (sequence && (identity || schema.serials.has(column))) {
    const always = identity === 'always' && 'true'
    const options = objectCode({ always, ...sequenceOptions(table, column, sequence) })
    return callCode(identity ? '.identity' : '.serial', options)
  }
  // Its domain may have a default.
  if (own.expression === null) return column.expression === null ? '' : '.default()'
  if (own.isGenerated) {
    return callCode('.generated', rawCode(own.expression), own.isVirtual && '{ virtual: true }')
  }

  const isNumber = dimensions === 0 && /^(?:int[248]|numeric)$/.test(base.name)
  const isNextValue = isNumber && /^nextval\('(?:[^']|'')*'::regclass\)$/.test(own.expression)
  const shared = isNextValue && schema.sequences.get(column.sequences.join())
  if (shared) return `.default(${schema.declarations.ofSequence(shared)}.next())`
  const typeSql = domains.at(-1)?.baseSql ?? column.typeSql
  return `.default(${defaultCode(own.expression, { base, dimensions, typeSql })})`
}

/** `marks` are the calls for the keys that the column is part of. */
export function fieldCode(
  schema: PulledSchema,
  table: LiveTable,
  column: LiveColumn,
  key: string,
  marks: { readonly keys: string; readonly reference: string },
): string {
  const { name, collation, comment } = column
  const ownName = snakeCase(key) !== name && stringCode(name)
  const start = `${key} = ${callCode('column', typeCode(schema, table, column), ownName)}`
  if (table.isView) return `${start}.nullable()`
  const calls = [
    collation && callCode('.collation', schema.declarations.collationCode(impliedName(collation))),
    !column.isNotNull && '.nullable()',
    marks.keys,
    sourceCode(schema, table, column),
    marks.reference,
    comment && callCode('.comment', stringCode(comment)),
  ]
  return start + calls.filter(Boolean).join('')
}
