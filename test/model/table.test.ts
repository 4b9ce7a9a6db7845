import {
  BuildError,
  column,
  defineDomain,
  defineSequence,
  defineTable,
  fn,
  type Insert,
  Model,
  type ModelClass,
  pg,
  type Row,
  sql,
  type TableBuilder,
} from 'tusq'
import { createStatements, type Models } from 'tusq/schema'
import { expect, expectTypeOf, test } from 'vitest'
import { onBothDrivers } from '../support/databases.js'
import { untyped } from '../support/helpers.js'
import { User } from '../support/shop.js'

const ddl = (models: Models) => createStatements(models).map(statement => statement.render().sql)

class Item extends Model('item') {
  id = column(pg.int4).primaryKey()
  name = column(pg.text)
  note = column(pg.text).nullable()
}

function itemWith(parts: Parameters<typeof defineTable<Item>>[0]): ModelClass {
  return class extends Item {
    static table = defineTable<Item>(parts)
  }
}

test('a definition adds nothing to rows, and no query runs it', () => {
  const code = defineDomain('code', pg.varchar(3))
  class Lazy extends Model('lazy') {
    id = column(pg.int8).serial()
    table = column(code).collation('C').comment('A column can have this name too.')

    static table = defineTable<Lazy>(() => {
      throw new Error('It ran.')
    })
  }
  expectTypeOf<Row<Lazy>>().toEqualTypeOf<{ id: bigint; table: string }>()
  expectTypeOf<Insert<Lazy>>().toEqualTypeOf<{ table: string; id?: bigint | number | undefined }>()
  expect(sql.select(Lazy).render().sql).toBe('SELECT "lazy"."id", "lazy"."table" FROM "lazy"')
  expect(() => ddl([Lazy])).toThrow('It ran.')
})

const mistakes: [message: RegExp, parts: (item: Item, t: TableBuilder) => unknown][] = [
  // @ts-expect-error It has no such column.
  [/defineTable of item: index takes an expression/, (i, t) => [t.index(i.gone)]],
  // @ts-expect-error A check needs a condition.
  [/Expected a condition, but got text/, (i, t) => [t.check('c', i.name)]],
  // @ts-expect-error The name comes first.
  [/check takes its name first/, (i, t) => [t.check(i.id.gt(0))]],
  // @ts-expect-error Only an index can be on an expression.
  [/unique takes columns of item/, (i, t) => [t.unique(fn.lower(i.name))]],
  // @ts-expect-error It is no action.
  [/onDelete must be one of/, (i, t) => [t.foreignKey(i.id).references(User).onDelete('drop')]],
  // @ts-expect-error The order is an option.
  [/as an option/, (i, t) => [t.index(t.key(i.name.desc(), {}))]],
  // @ts-expect-error It has only one end.
  [/A partition takes/, (_, t) => [t.partition('p', { from: 1 })]],
  [/takes a list/, (i, t) => t.index(i.id)],
  [/Call references/, (i, t) => [t.foreignKey(i.id)]],
  [/at least one/, (_, t) => [t.index()]],
  [/does not match/, (i, t) => [t.foreignKey(i.id, i.name).references(User)]],
  [
    /only those of its key/,
    (i, t) => [t.foreignKey(i.id).references(User).onDelete('set null', i.note)],
  ],
  [/is for unique/, (i, t) => [t.index(i.id).nullsNotDistinct()]],
  [/note is nullable/, (i, t) => [t.notNull(i.note)]],
  [/pairs of a key and an operator/, (i, t) => [t.exclude([i.id, '= ); drop table item; --'])]],
  [/cannot be a parameter/, (i, t) => [t.index(i.id).with({ 'a = 1); --': 1 })]],
  [/cannot be a name/, (i, t) => [t.index(i.id).named('x'.repeat(64))]],
  [/cannot hold a subquery/, (i, t) => [t.check('c', i.id.in(sql.select(User).cols(u => u.id)))]],
  [/called item_id_idx.*named/, (i, t) => [t.index(i.id), t.index(i.id).where(i.note.isNull())]],
  [/comment twice/, (_, t) => [t.comment('a'), t.comment('b')]],
  [/on its columns/, (i, t) => [t.primaryKey(i.name)]],
  [/does not suit item/, (i, t) => [t.partitionBy('range', i.id), t.partition('p', { in: [1] })]],
  [/takes no notNull/, (i, t) => [t.partition('p', 'default', [t.notNull(i.id)])]],
  [
    /declared in two ways/,
    (_, t) => [t.uses(defineSequence('s'), defineSequence('s', { min: 5 }))],
  ],
  [/whole number/, (_, t) => [t.uses(defineSequence('s', { start: 1.5 }))]],
]

test.each(mistakes)('refuses a definition with %s', (message, parts) => {
  const create = () => ddl([itemWith(untyped(parts))])
  expect(create).toThrow(message)
  expect(create).toThrow(BuildError)
})

test('refuses a definition that is not static, a serial with a default, and rival models', () => {
  class Misplaced extends Item {
    table = defineTable<Item>(() => [])
  }
  class Twice extends Model('twice') {
    id = column(pg.int4).serial().default(1)
  }
  expect(() => ddl([Misplaced])).toThrow(/Write static before it/)
  expect(() => ddl([Twice])).toThrow(/twice.id is serial/)
  expect(() => ddl([itemWith(() => []), itemWith(() => [])])).toThrow(/Pass just one/)
})

test('a model adds its definition to those that it extends', () => {
  class Indexed extends Item {
    static table = defineTable<Indexed>((i, t) => [t.index(i.name)])
  }
  class Noted extends Indexed {
    static override table = defineTable<Noted>((i, t) => [t.index(i.note)])
  }
  expect(ddl([Item, Noted, Indexed]).slice(1)).toEqual([
    'CREATE INDEX "item_name_idx" ON "item" ("name")',
    'CREATE INDEX "item_note_idx" ON "item" ("note")',
  ])
})

test('long names stay apart, whatever their order, and never change', () => {
  const stem = 'größe_'.repeat(7)
  class Long extends Model('long') {
    a = column(pg.int4, `${stem}a`)
    b = column(pg.int4, `${stem}b`)

    static table = defineTable<Long>((long, t) => [t.index(long.b), t.index(long.a)])
  }
  expect(
    ddl([Long])
      .slice(1)
      .map(text => text.split('"')[1]),
  ).toMatchInlineSnapshot(`
    [
      "long_größe_größe_größe_größe_größe_grö_2f7fa7bc_idx",
      "long_größe_größe_größe_größe_größe_grö_327fac75_idx",
    ]
  `)
})

test('an enum that no column has is made only beside a whole model', () => {
  const spare = pg.enum('spare', ['a'])
  expect(ddl({ spare, Item })).toHaveLength(1)
  expect(ddl({ spare, Whole: itemWith(() => []) })[0]).toBe(`CREATE TYPE "spare" AS ENUM ('a')`)
})

test('a custom type takes words as its modifiers, and nothing else', () => {
  class Place extends Model('place') {
    point = column(pg.custom('geometry(Point, 4326)'))
    area = column(pg.custom('geometry', { modifiers: ['Polygon', 4326] }))

    static table = defineTable<Place>((p, t) => [t.check('apart', p.point.ne(p.area))])
  }
  expect(ddl([Place])[0]).toMatch(/"geometry"\(Point,4326\).*"geometry"\(Polygon,4326\)/s)
  expect(() => pg.custom('geometry(a); drop table x; --)')).toThrow(/one word/)
})

onBothDrivers('', t => {
  test('queries work on domains, shared sequences and partial indexes', async () => {
    const number = defineSequence('number', { start: 7 })
    const code = defineDomain('code', pg.varchar(3), { checks: value => ({ set: value.ne('') }) })
    class Ticket extends Model('ticket') {
      number = column(pg.int8).default(number.next())
      code = column(code)
      state = column(pg.varchar(9)).default('open')

      static table = defineTable<Ticket>((ticket, table) => [
        table.uniqueIndex(ticket.code).where(ticket.state.in(['open', 'held'])),
      ])
    }
    await t.db.batch(createStatements([Ticket]))
    const insert = (...codes: string[]) => sql.insert(Ticket).values(codes.map(code => ({ code })))
    expect(await t.db.all(insert('a', 'b').returning(ticket => ticket.number))).toEqual([7n, 8n])
    expect(await t.db.one(sql.select().cols(() => number.next()))).toBe(9n)

    const upsert = insert('a', 'c')
      .onConflict(ticket => ticket.code)
      .where(ticket => ticket.state.in(['open', 'held']))
    expect(await t.db.exec(upsert.doNothing())).toBe(1)
    await expect(t.db.exec(insert('d', ''))).rejects.toMatchObject({ constraint: 'set' })
    await expect(t.db.exec(insert('d', 'long'))).rejects.toMatchObject({ code: '22001' })
    expect(await t.db.one(sql.count(Ticket).where(ticket => ticket.code.eq('too long')))).toBe(0)
  })
})
