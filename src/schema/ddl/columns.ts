// A model's columns, as a blueprint has them.
import { BuildError } from '../../common/errors.js'
import { quoteLiteral, quoteName } from '../../common/quote.js'
import { checkExpression } from '../../expr/operand.js'
import { Fragment } from '../../expr/typed.js'
import type { ColumnInfo, ModelInfo } from '../../model/info.js'
import { nameSql } from '../../model/names.js'
import { domainOf } from '../../model/objects/domain.js'
import { checkText } from '../../model/table/scope.js'
import type { AnyType } from '../../types/sql-type.js'
import { ExpressionWriter } from './expression.js'
import type { Objects } from './objects.js'
import { countingOf, integerType, sequenceOf } from './sequences.js'
import type { ColumnBlueprint, IdentityBlueprint, SequenceBlueprint } from './shapes.js'
import { usualSequenceName } from './usual-names.js'

function refusesNull(type: AnyType): boolean {
  const domain = domainOf(type)
  return domain !== undefined && (Boolean(domain.options.notNull) || refusesNull(domain.base))
}

function serialOf(model: ModelInfo, column: ColumnInfo): SequenceBlueprint | undefined {
  const { serial, identity, generated, default: fallback } = column.declaration
  if (!serial) return undefined
  if (identity || generated || fallback?.value !== undefined) {
    throw new BuildError(
      `${column.label} is serial, so it takes no identity, default or expression.`,
    )
  }
  const table = { schema: model.table.schema, name: model.table.name }
  const type = integerType(column.type.name, `The type of the serial column ${column.label}`)
  const { name = usualSequenceName(table.name, column.name), as = type } = serial
  const sequence = sequenceOf({ schema: table.schema, name }, { ...serial, as })
  return { ...sequence, ownedBy: { table, column: column.name } }
}

function identityOf(
  model: ModelInfo,
  { name: column, declaration }: ColumnInfo,
  isWhole: boolean,
): IdentityBlueprint | undefined {
  const { identity: mode, identityOptions = {} } = declaration
  if (!mode) return undefined
  const { name = isWhole ? usualSequenceName(model.table.name, column) : undefined } =
    identityOptions
  if (name !== undefined) quoteName(name)
  return { mode, name, ...countingOf(identityOptions) }
}

function generatedSql({ declaration }: ColumnInfo, writer: ExpressionWriter): string | undefined {
  const { generated } = declaration
  if (!generated) return undefined
  const given = typeof generated === 'function' ? generated() : generated
  return writer.sqlOf(
    (given instanceof Fragment ? given : checkExpression(given, 'generated')).node,
  )
}

export function columnsOf(model: ModelInfo, isWhole: boolean, objects: Objects): ColumnBlueprint[] {
  const writer = new ExpressionWriter(objects.use, isWhole, model.ownTable)
  return model.columns.map(column => {
    const { name, type, label, declaration } = column
    const { collation, comment, default: fallback } = declaration
    const serial = serialOf(model, column)
    if (serial) objects.addSequence(serial)
    const hasValue = fallback?.value !== undefined
    const nextValue = serial && `nextval(${quoteLiteral(nameSql(serial))})`
    return {
      name,
      type: objects.typeSql(type, label),
      collation: collation === undefined ? undefined : objects.collationOf(collation),
      isNotNull: !type.isNullable && !refusesNull(type),
      default: hasValue ? writer.defaultSql(fallback.value, type, label) : nextValue,
      hasUnknownDefault: fallback !== undefined && !hasValue && !serial,
      generated: generatedSql(column, writer),
      isVirtual: Boolean(declaration.isVirtual),
      identity: identityOf(model, column, isWhole),
      serial,
      comment: comment === undefined ? undefined : checkText(comment, `The comment of ${label}`),
    }
  })
}
