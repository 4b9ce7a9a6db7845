// What would make a model's queries fail, or their types untrue.
import { quoteName, quoteQualified } from '../../common/quote.js'
import type { ColumnInfo, ModelInfo } from '../../model/info.js'
import { type AnyType, declarationOf, elementOf } from '../../types/sql-type.js'
import type { CatalogType, LiveColumn, LiveTable } from '../catalog/shapes.js'
import { modifierIn } from '../live/printed-sql.js'
import type { Drift } from './drift.js'

type Difference = readonly [problem: Drift['problem'], declared: string, actual: string]

/** They read and write alike, so a model may call one by another's name. */
const TEXT_TYPES = ['text', 'varchar']

function scalarOf(type: AnyType): AnyType {
  return type.family === 'array' ? scalarOf(elementOf(type, 'check')) : type
}

function isNamed(declared: AnyType, actual: CatalogType, tenant: string | undefined): boolean {
  const { name, definition } = declared
  if (!definition.enum && !definition.isCustom) {
    return name === actual.name || (TEXT_TYPES.includes(name) && TEXT_TYPES.includes(actual.name))
  }
  const isFound = definition.enum && tenant ? actual.schema === tenant : actual.isVisible
  const isQualified = name === quoteQualified(actual.schema, actual.name)
  return isQualified || (isFound && name === quoteName(actual.name))
}

/** A numeric's scale is 0 if it is left out. */
export function isSameModifier(declared: string, printed: string): boolean {
  const spellings = [printed, printed.replace(/^(\(\d+),0\)$/, '$1)')]
  return spellings.some(spelling => spelling.toLowerCase() === declared.toLowerCase())
}

function hasType(type: AnyType, actual: LiveColumn, tenant: string | undefined): boolean {
  const scalar = scalarOf(type)
  const named = [actual.base, ...actual.domains].find(one => isNamed(scalar, one, tenant))
  if (!named || (type.family === 'array') !== actual.dimensions > 0) return false
  const { modifier } = scalar.definition
  const printed = modifierIn(actual.domains.at(-1)?.baseSql ?? actual.typeSql)
  // 0.1.0 pulled `interval day to second(3)` with its precision alone.
  const modifiers = [printed, printed.replace(/^[a-z ]+/, '')]
  return !modifier || modifiers.some(one => isSameModifier(modifier, one))
}

function isRequired({ isNotNull, expression, identity }: LiveColumn): boolean {
  return isNotNull && expression === null && identity === null
}

function compareDefaults({ declaration, mode }: ColumnInfo, actual: LiveColumn): Difference[] {
  const isGenerated = actual.isGenerated || actual.identity === 'always'
  if (isGenerated && mode === 'required') return [['wrong default', 'required', 'generated']]
  const isCounted = declaration.identity || declaration.serial
  const isPlain = mode === 'optional' && !declaration.default && !isCounted
  if (isGenerated && isPlain) return [['wrong default', 'writable', 'generated']]
  // The database applies the defaults, so without one an insert would fail or store a null.
  const fallback = declaration.default?.value
  const expectsOne = isCounted || (fallback !== undefined && fallback !== null)
  const hasOne = actual.expression !== null || actual.identity !== null
  return expectsOne && !hasOne ? [['wrong default', 'a default', 'none']] : []
}

function compareColumn(
  column: ColumnInfo,
  actual: LiveColumn,
  table: LiveTable,
  tenant: string | undefined,
): Difference[] {
  const differences: Difference[] = []
  const labels = column.type.definition.enum?.labels
  const actualLabels = actual.base.labels ?? []
  if (!hasType(column.type, actual, tenant)) {
    differences.push(['wrong type', declarationOf(column.type), actual.typeSql])
  } else if (labels && labels.toSorted().join('\0') !== actualLabels.toSorted().join('\0')) {
    differences.push(['wrong enum labels', labels.join(', '), actualLabels.join(', ')])
  }
  // The server does not know if a view's column can be null.
  if (table.isView) return differences
  if (column.type.isNullable === actual.isNotNull) {
    const [declared, found] = actual.isNotNull ? ['nullable', 'not null'] : ['not null', 'nullable']
    differences.push(['wrong nullability', declared, found])
  }
  return [...differences, ...compareDefaults(column, actual)]
}

export function compareModel(
  model: ModelInfo,
  table: LiveTable | undefined,
  tenant: string | undefined,
): Drift[] {
  const { name, schema = tenant, view } = model.table
  const drift = (column: string | null, [problem, declared, actual]: Difference): Drift => {
    return { problem, table: schema ? `${schema}.${name}` : name, column, declared, actual }
  }
  if (!table) return [drift(null, ['missing table', view ? 'a view' : 'a table', 'none'])]

  const unmatched = new Map(table.columns.map(column => [column.name, column]))
  const declared = model.columns.flatMap(column => {
    const actual = unmatched.get(column.name)
    unmatched.delete(column.name)
    const differences: Difference[] = actual
      ? compareColumn(column, actual, table, tenant)
      : [['missing column', declarationOf(column.type), 'none']]
    return differences.map(difference => drift(column.name, difference))
  })
  const lacking = [...unmatched.values()].filter(column => !table.isView && isRequired(column))
  return declared.concat(
    lacking.map(({ name, typeSql }) => {
      return drift(name, ['undeclared column', 'none', `${typeSql}, required on insert`])
    }),
  )
}
