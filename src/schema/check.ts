import { TusqError } from '../common/errors.js'
import { checkOptions } from '../common/option-checks.js'
import { quoteName, quoteQualified } from '../common/quote.js'
import { textTable } from '../common/text-table.js'
import type { Runner } from '../driver/runner.js'
import type { ColumnInfo, ModelInfo } from '../model/info.js'
import { type AnyType, declarationOf, elementOf } from '../types/sql-type.js'
import { readCatalog } from './catalog/read.js'
import type { CatalogType, LiveColumn, LiveTable } from './catalog/shapes.js'
import { type Models, modelsOf } from './models.js'

/** One way in which a model and the database differ. */
export interface Drift {
  readonly problem:
    | 'missing table'
    | 'missing column'
    | 'wrong type'
    | 'wrong nullability'
    | 'wrong enum labels'
    | 'wrong default'
    | 'undeclared column'
  readonly table: string
  readonly column: string | null
  readonly declared: string
  readonly actual: string
}

/** The models do not match the database. The message is a table of all the differences. */
export class DriftError extends TusqError {
  override name = 'DriftError'

  constructor(readonly differences: readonly Drift[]) {
    const rows = differences.map(({ problem, table, column, declared, actual }) => {
      return [column === null ? table : `${table}.${column}`, problem, declared, actual]
    })
    const grid = textTable([['Where', 'Problem', 'Declared', 'Actual'], ...rows])
    super(`The models do not match the database. Migrate it, or change them.\n\n${grid}`)
  }
}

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

function hasType(type: AnyType, actual: LiveColumn, tenant: string | undefined): boolean {
  const scalar = scalarOf(type)
  const named = [actual.base, ...actual.domains].find(one => isNamed(scalar, one, tenant))
  if (!named || (type.family === 'array') !== actual.dimensions > 0) return false
  const { modifier } = scalar.definition
  // A numeric's scale is 0 if it is left out.
  const sizes = [actual.sizes, actual.sizes[1] === 0 ? actual.sizes.slice(0, 1) : []]
  return !modifier || sizes.some(numbers => modifier === `(${numbers.join(',')})`)
}

function isRequired({ isNotNull, expression, identity }: LiveColumn): boolean {
  return isNotNull && expression === null && identity === null
}

function compareDefaults({ declaration, mode }: ColumnInfo, actual: LiveColumn): Difference[] {
  const isGenerated = actual.isGenerated || actual.identity === 'always'
  if (isGenerated && mode === 'required') return [['wrong default', 'required', 'generated']]
  const isPlain = mode === 'optional' && !declaration.default && !declaration.identity
  if (isGenerated && isPlain) return [['wrong default', 'writable', 'generated']]
  // The database applies the defaults, so without one an insert would fail or store a null.
  const fallback = declaration.default?.value
  const expectsOne = declaration.identity || (fallback !== undefined && fallback !== null)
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

function compareModel(
  model: ModelInfo,
  tables: readonly LiveTable[],
  tenant: string | undefined,
): Drift[] {
  const { name, schema = tenant, view } = model.table
  const drift = (column: string | null, [problem, declared, actual]: Difference): Drift => {
    return { problem, table: schema ? `${schema}.${name}` : name, column, declared, actual }
  }
  const table = tables.find(
    one => one.name === name && (schema === undefined ? one.isVisible : one.schema === schema),
  )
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

/**
 * Rejects with a `DriftError` unless the database has what the models declare. It only reads.
 * `schema` is where to look for the models that name none, as with `withSchema`.
 * @example await checkModels(db, [User, Order])
 */
export async function checkModels(
  db: Runner,
  models: Models,
  options: { schema?: string | undefined } = {},
): Promise<void> {
  checkOptions(options, ['schema'], 'checkModels')
  const infos = modelsOf(models)
  const names = infos.map(model => model.table.name)
  const { tables } = await readCatalog(db, names)
  const differences = infos.flatMap(model => compareModel(model, tables, options.schema))
  if (differences.length > 0) throw new DriftError(differences)
}
