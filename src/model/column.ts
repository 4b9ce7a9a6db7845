import { BuildError } from '../common/errors.js'
import { checkOptions } from '../common/option-checks.js'
import { quoteName } from '../common/quote.js'
import type { Expr } from '../expr/expr.js'
import type { Fragment, Typed } from '../expr/typed.js'
import type { Storable, TypeInfo } from '../types/info.js'
import { type AnyType, checkType, type SqlType } from '../types/sql-type.js'
import type { ForeignKey, ModelClass, ReferenceOptions, Table } from './model.js'
import type { CollationChoice } from './objects/collation.js'
import { COUNTING_OPTIONS, type CountingOptions, type SequenceOptions } from './objects/sequence.js'

/** Whether an insert must, may or cannot give the column a value. */
export type WriteMode = 'required' | 'optional' | 'generated'

type Optional<Mode extends WriteMode> = Mode extends 'generated' ? Mode : 'optional'

/** The options of an identity column's sequence. */
export interface IdentityOptions extends CountingOptions {
  /** By default `table_column_seq`. */
  readonly name?: string
}

/** The options of a serial column's sequence. `as` is by default the column's type. */
export interface SerialOptions extends IdentityOptions, Pick<SequenceOptions, 'as'> {}

/** What a model says about one column. */
export interface ColumnDeclaration {
  readonly type: AnyType
  readonly name?: string | undefined
  readonly isPrimaryKey?: boolean
  readonly isUnique?: boolean
  readonly identity?: 'always' | 'by default'
  readonly identityOptions?: IdentityOptions
  readonly serial?: SerialOptions
  /** A value, an expression or raw SQL. It is `undefined` inside if only the database knows it. */
  readonly default?: { readonly value: unknown }
  readonly onInsert?: () => unknown
  readonly onUpdate?: () => unknown
  readonly generated?: Fragment | Typed | (() => Typed)
  readonly isVirtual?: boolean | undefined
  readonly collation?: CollationChoice
  readonly comment?: string
  readonly reference?: Omit<ForeignKey, 'columns'>
}

/** A model's column: its declaration in the class, and an expression in a query. */
export type Column<
  T extends TypeInfo,
  N extends null = never,
  Mode extends WriteMode = 'required',
> = ColumnBuilder<T, N, Mode> & Expr<T, N>

/** The methods that declare a column. */
export class ColumnBuilder<
  in out T extends TypeInfo,
  in out N extends null,
  in out Mode extends WriteMode,
> {
  declare readonly '~mode': Mode
  declare readonly '~read': T['value'] | N
  declare readonly '~write': T['input'] | N
  declare readonly '~expression': Typed<Storable<T>, N>
  declare readonly '~assign': T['input'] | N | Typed<Storable<T>, N>

  /** @internal */ readonly declaration: ColumnDeclaration

  /** @internal */
  constructor(declaration: ColumnDeclaration) {
    this.declaration = declaration
  }

  /**
   * Admits null, and makes the column optional on insert.
   * @example column(pg.text).nullable()
   */
  nullable(): Column<T, null, Optional<Mode>> {
    return declare({ ...this.declaration, type: this.declaration.type.nullable() })
  }

  /**
   * Makes it the primary key, or a part of it if several columns say so.
   * @example column(pg.uuid).primaryKey()
   */
  primaryKey(): Column<T, N, Mode> {
    return declare({ ...this.declaration, isPrimaryKey: true })
  }

  /**
   * `UNIQUE`.
   * @example column(pg.text).unique()
   */
  unique(): Column<T, N, Mode> {
    return declare({ ...this.declaration, isUnique: true })
  }

  /**
   * An identity column: optional on insert, or with `always` not writable at all.
   * @example column(pg.int4).primaryKey().identity()
   */
  identity<Always extends boolean = false>(
    options: { always?: Always } & IdentityOptions = {},
  ): Column<T, N, Always extends true ? 'generated' : 'optional'> {
    checkOptions(options, ['always', 'name', ...COUNTING_OPTIONS], 'identity')
    const identity = options.always ? 'always' : 'by default'
    return declare({ ...this.declaration, identity, identityOptions: options })
  }

  /**
   * A serial column: its default is the next value of a sequence that it owns.
   * @example column(pg.int8).primaryKey().serial()
   */
  serial(options: SerialOptions = {}): Column<T, N, Optional<Mode>> {
    checkOptions(options, ['name', 'as', ...COUNTING_OPTIONS], 'serial')
    return declare({ ...this.declaration, serial: options })
  }

  /**
   * Makes the column optional on insert. The database applies the default, so the value here
   * serves only DDL. Leave it out where a trigger fills the column.
   * @example column(pg.timestamptz).default(fn.now())
   */
  default(value?: T['input'] | N | Typed<Storable<T>> | Fragment): Column<T, N, Optional<Mode>> {
    return declare({ ...this.declaration, default: { value } })
  }

  /**
   * Makes the column optional on insert. Each time that an insert runs, `make` gives a value or an
   * expression for each row that has none.
   * @example column(pg.uuid).primaryKey().onInsert(() => crypto.randomUUID())
   */
  onInsert(make: () => T['input'] | N | Typed<Storable<T>, N>): Column<T, N, Optional<Mode>> {
    return declare({ ...this.declaration, onInsert: checkCallback(make, 'onInsert') })
  }

  /**
   * Each time that an update runs and does not set the column, `make` gives a value or an
   * expression for it. Upserts and merges count as updates.
   * @example column(pg.timestamptz).default(fn.now()).onUpdate(() => fn.now())
   */
  onUpdate(make: () => T['input'] | N | Typed<Storable<T>, N>): Column<T, N, Mode> {
    return declare({ ...this.declaration, onUpdate: checkCallback(make, 'onUpdate') })
  }

  /**
   * A generated column, which cannot be written. A function may use the columns of `this`. It is
   * stored, unless it is `virtual`, which needs PostgreSQL 18.
   * @example column(pg.int4).generated(sql`price * 2`)
   */
  generated(
    expression: Fragment | Typed | (() => Typed),
    options: { virtual?: boolean } = {},
  ): Column<T, N, 'generated'> {
    checkOptions(options, ['virtual'], 'generated')
    return declare({ ...this.declaration, generated: expression, isVirtual: options.virtual })
  }

  /**
   * `COLLATE`: how the column's text sorts and compares.
   * @example column(pg.text).collation('C')
   */
  collation(collation: CollationChoice): Column<T, N, Mode> {
    return declare({ ...this.declaration, collation })
  }

  /**
   * The column's comment in the database.
   * @example column(pg.numeric).comment('In euros, without tax.')
   */
  comment(text: string): Column<T, N, Mode> {
    return declare({ ...this.declaration, comment: text })
  }

  /**
   * A foreign key to another model's column, by default its primary key.
   * @example column(pg.int4).references(() => User, 'id', { onDelete: 'cascade' })
   */
  references<M extends Table>(
    model: () => ModelClass<M>,
    key?: keyof M & string,
    options: ReferenceOptions = {},
  ): Column<T, N, Mode> {
    checkOptions(options, ['onDelete', 'onUpdate'], 'references')
    const reference = { ...options, references: model, keys: key === undefined ? key : [key] }
    return declare({ ...this.declaration, reference })
  }
}

function checkCallback(make: () => unknown, owner: string): () => unknown {
  if (typeof make === 'function') return make
  throw new BuildError(`${owner} takes a function, as in ${owner}(() => fn.now()).`)
}

/** A field holds only the builder. In a query, it is replaced by the expression. */
function declare<Declared>(declaration: ColumnDeclaration): Declared {
  return new ColumnBuilder(declaration) as Declared
}

/**
 * Declares a column in a model. Its SQL name is by default the property's, in snake_case.
 * @example column(pg.text, 'email_address')
 */
export function column<T extends TypeInfo, N extends null = never>(
  type: SqlType<T, N>,
  name?: string,
): Column<T, N, null extends N ? 'optional' : 'required'> {
  if (name !== undefined) quoteName(name)
  return declare({ type: checkType(type, 'column'), name })
}
