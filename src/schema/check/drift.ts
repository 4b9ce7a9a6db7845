import { recognizeAcrossCopies } from '../../common/copies.js'
import { TusqError } from '../../common/errors.js'
import { textTable } from '../../common/text-table.js'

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
    // Only a strict check reports the rest.
    | `${'missing' | 'wrong' | 'undeclared'} ${'index' | 'constraint' | 'partition'}`
    | `${'missing' | 'wrong'} ${'sequence' | 'domain' | 'collation'}`
    | `missing ${'enum' | 'extension'}`
    | `wrong ${'name' | 'comment' | 'table options'}`
  /** Or else the enum, the domain, the sequence, the collation or the extension. */
  readonly table: string
  readonly column: string | null
  /** That of the index or the constraint, if it is about one that has a name. */
  readonly name?: string
  readonly declared: string
  readonly actual: string
}

/** The models do not match the database. The message is a table of all the differences. */
export class DriftError extends TusqError {
  override name = 'DriftError'

  constructor(readonly differences: readonly Drift[]) {
    const rows = differences.map(({ problem, table, column, name, declared, actual }) => {
      const part = column ?? name
      const texts = [declared, actual].map(text => text.replace(/\s*\n\s*/g, ' '))
      return [part === undefined ? table : `${table}.${part}`, problem, ...texts]
    })
    const grid = textTable([['Where', 'Problem', 'Declared', 'Actual'], ...rows])
    super(`The models do not match the database. Migrate it, or change them.\n\n${grid}`)
  }
}

recognizeAcrossCopies(DriftError, 'DriftError')
