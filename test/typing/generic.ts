// Code over any model, in the several ways in which people write it. It has no cast, and all of it
// is exported, as the check of the package also emits its declarations.
import {
  type AnyColumn,
  type Column,
  type Conditions,
  column,
  type Expr,
  fn,
  type Insert,
  Model,
  type ModelClass,
  type Pg,
  pg,
  type Query,
  type Row,
  type Runner,
  sql,
  type Table,
  type Update,
} from 'tusq'

// Mixins

// biome-ignore lint/suspicious/noExplicitAny: TypeScript takes no other base for a mixin
export type Base = abstract new (...args: any[]) => Table

export function withTimestamps<B extends Base>(base: B) {
  abstract class Timestamped extends base {
    createdAt = column(pg.timestamptz).default(fn.now())
    updatedAt = column(pg.timestamptz).default(fn.now())

    isEdited() {
      return this.updatedAt.gt(this.createdAt)
    }
  }
  return Timestamped
}

export function withDeletion<B extends Base>(base: B) {
  abstract class Deletable extends base {
    deletedAt = column(pg.timestamptz).nullable()
  }
  return Deletable
}

export function withVersion(base: ModelClass) {
  return class extends base {
    version = column(pg.int4).default(1)
  }
}

export function entity(name: string) {
  return class extends Model(name) {
    id = column(pg.int4).primaryKey().identity()
  }
}

export class Note extends withDeletion(withTimestamps(entity('note'))) {
  text = column(pg.text)
}

export class Tag extends withVersion(Model('tag')) {
  id = column(pg.text).primaryKey()
}

export class Visit extends withTimestamps(Model('visit')) {
  id = column(pg.int8).primaryKey().identity({ always: true })
  noteId = column(pg.int4).references(() => Note)
}

// A repository, by the type of a model's instances

export type HasId = Table & { id: AnyColumn }

export class Repository<M extends HasId> {
  readonly db: Runner
  readonly model: ModelClass<M>

  constructor(db: Runner, model: ModelClass<M>) {
    this.db = db
    this.model = model
  }

  find(id: Row<M>['id']): Promise<Row<M> | undefined> {
    return this.db.maybeOne(sql.select(this.model).where(m => m.id.eq(id)))
  }

  findMany(ids: Row<M>['id'][]): Promise<Row<M>[]> {
    return this.db.all(this.inOrder().where(m => m.id.in(ids)))
  }

  list(filter: (m: M) => Conditions): Promise<Row<M>[]> {
    return this.db.all(this.inOrder().where(filter))
  }

  async ids(): Promise<Row<M>['id'][]> {
    return (await this.db.all(this.inOrder())).map(row => row.id)
  }

  count(filter: (m: M) => Conditions): Promise<number> {
    return this.db.one(sql.count(this.model).where(filter))
  }

  insert(row: Insert<M>): Promise<Row<M>> {
    return this.db.one(sql.insert(this.model).values(row).returning())
  }

  insertNew(rows: readonly Insert<M>[]): Promise<Row<M>[]> {
    const insert = sql.insert(this.model).values(rows)
    return this.db.all(insert.onConflict().doNothing().returning())
  }

  upsert(row: Insert<M>, changes: Update<M>): Promise<Row<M>> {
    const insert = sql.insert(this.model).values(row)
    const conflict = insert.onConflict(m => m.id)
    return this.db.one(conflict.doUpdate(changes).returning())
  }

  load(rows: Insert<M>[]): Promise<number> {
    return this.db.copyIn(this.model, rows)
  }

  update(id: Row<M>['id'], changes: Update<M>): Promise<Row<M> | undefined> {
    const update = sql.update(this.model).set(changes)
    return this.db.maybeOne(update.where(m => m.id.eq(id)).returning())
  }

  delete(id: Row<M>['id']): Promise<Row<M> | undefined> {
    const deletion = sql.delete(this.model).where(m => m.id.eq(id))
    return this.db.maybeOne(deletion.returning())
  }

  page(limit: number, offset: number): Promise<{ rows: Row<M>[]; total: number }> {
    return this.db.one(this.inOrder().page({ limit, offset }))
  }

  scroll(limit: number, cursor: string | null) {
    return this.db.one(this.inOrder().keyset({ limit, cursor }))
  }

  stream(): AsyncIterable<Row<M>> {
    return this.db.stream(this.inOrder())
  }

  inOrder() {
    return sql.select(this.model).orderBy(m => m.id.asc())
  }
}

export class Notes extends Repository<Note> {
  edited() {
    return this.list(note => note.isEdited())
  }
}

// The same by the type of the class, once with stated results and once with inferred ones

export class ClassRepository<C extends ModelClass<HasId>> {
  readonly db: Runner
  readonly model: C

  constructor(db: Runner, model: C) {
    this.db = db
    this.model = model
  }

  find(id: Row<InstanceType<C>>['id']): Promise<Row<InstanceType<C>> | undefined> {
    return this.db.maybeOne(sql.select(this.model).where(m => m.id.eq(id)))
  }

  count(filter: (m: InstanceType<C>) => Conditions): Promise<number> {
    return this.db.one(sql.count(this.model).where(filter))
  }

  insert(row: Insert<InstanceType<C>>): Promise<Row<InstanceType<C>>> {
    return this.db.one(sql.insert(this.model).values(row).returning())
  }

  update(changes: Update<InstanceType<C>>): Promise<Row<InstanceType<C>>[]> {
    return this.db.all(sql.update(this.model).set(changes).allRows().returning())
  }

  clear(): Promise<Row<InstanceType<C>>[]> {
    return this.db.all(sql.delete(this.model).allRows().returning())
  }
}

export function crud<C extends ModelClass<HasId>>(db: Runner, model: C) {
  type M = InstanceType<C>
  return {
    list: (filter: (m: M) => Conditions) => db.all(sql.select(model).where(filter)),
    insert: (row: Insert<M>) => db.one(sql.insert(model).values(row).returning()),
  }
}

// Other ways to ask for an id

export function byExpr<M extends Table & { id: Expr<Pg['int4']> }>(
  model: ModelClass<M>,
  id: number,
): Query<Row<M>> {
  return sql.select(model).where(m => m.id.eq(id))
}

export function byColumn<M extends Table & { id: Column<Pg['int4'], never, 'optional'> }>(
  model: ModelClass<M>,
  id: Row<M>['id'],
) {
  return sql.select(model).where(m => m.id.eq(id))
}

export function byValue<M extends Table & { id: AnyColumn<string> }>(
  model: ModelClass<M>,
  id: string,
): Query<string> {
  const found = sql.select(model).where(m => m.id.in([id]))
  return found.cols(m => m.id)
}

export type Entity = InstanceType<ReturnType<typeof entity>>

export function byBase<M extends Entity>(model: ModelClass<M>, id: number): Query<Row<M>> {
  return sql.select(model).where(m => m.id.eq(id))
}

export function byKey<Key extends string, M extends Table & Record<Key, AnyColumn>>(
  model: ModelClass<M>,
  key: Key,
  value: M[Key]['~read'],
): Query<Row<M>> {
  return sql.select(model).where(m => m[key].eq(value))
}

export function cachedById<M extends Entity>(model: ModelClass<M>) {
  return sql.cache({ id: pg.int4 }, p => sql.select(model).where(m => m.id.eq(p.id)))
}

// Columns that the constraint names can be written, and joined

export type Deletable = Table & { deletedAt: Column<Pg['timestamptz'], null, 'optional'> }

export function softDelete<M extends Deletable>(model: ModelClass<M>): Query<Row<M>> {
  const update = sql.update(model).set({ deletedAt: fn.now() })
  return update.where(m => m.deletedAt.isNull()).returning()
}

export function restore<M extends Deletable & HasId>(repository: Repository<M>, id: Row<M>['id']) {
  return repository.update(id, { deletedAt: null })
}

export function touch<M extends Table & { updatedAt: Note['updatedAt'] }>(
  model: ModelClass<M>,
  changes: Update<M>,
) {
  return sql.update(model).set({ ...changes, updatedAt: fn.now() })
}

export function withVisits<M extends Entity>(
  model: ModelClass<M>,
): Query<{ row: Row<M>; visit: bigint }> {
  return sql
    .select({ m: model })
    .join({ v: Visit }, ({ m, v }) => v.noteId.eq(m.id))
    .cols(({ m, v }) => ({ row: m, visit: v.id }))
}

export function deleteVisited<M extends Entity>(model: ModelClass<M>): Query<Row<M>> {
  return sql
    .delete({ m: model })
    .using({ v: Visit })
    .where(({ m, v }) => v.noteId.eq(m.id))
    .returning()
}

// The shapes are objects with keys, also for a model of which nothing is known

export function pick<M extends Table, Key extends keyof Row<M>>(rows: Row<M>[], key: Key) {
  return rows.map(row => row[key])
}

export function keysOf<M extends Table>(row: Row<M>, draft: Insert<M>, changes: Update<M>) {
  return [Object.keys(row), Object.keys(draft), Object.keys(changes), Object.keys({ ...row })]
}

export function insertAll<M extends Table>(model: ModelClass<M>, rows: Insert<M>[]): Query<Row<M>> {
  return sql.insert(model).values(rows).returning()
}
