import { column, Model, pg, sql } from 'tusq'
import { checkModels, createStatements, DriftError } from 'tusq/schema'
import { expect, test } from 'vitest'
import { onBothDrivers } from '../support/databases.js'
import { errorOf } from '../support/helpers.js'
import * as shop from '../support/shop.js'

const setup = `${shop.shopSql}
  create domain email as text not null;
  create table drifted (
    id int8 not null, list int[], price numeric(8, 2), note text, name text not null,
    role user_role, kind user_role, email email, total int, secret text not null, spare text,
    doubled int not null generated always as (2) stored
  );
  create table computed (two int generated always as (2) stored);
  create view names as select username from user_profile;
  create schema tenant;
  create table tenant.purchase (id int);`

class Drifted extends Model('drifted') {
  id = column(pg.int4)
  list = column(pg.int4).nullable()
  price = column(pg.numeric.precision(8)).nullable()
  note = column(pg.text)
  name = column(pg.varchar()).nullable()
  role = column(pg.enum('user_role', ['admin', 'guest'])).nullable()
  kind = column(pg.enum('kind', ['admin', 'member'])).nullable()
  email = column(pg.text)
  total = column(pg.int4).nullable().default(0)
  doubled = column(pg.int4)
  gone = column(pg.array(pg.text))
}

class Absent extends Model('purchase', { schema: 'nowhere' }) {}

class Names extends Model('names', { view: true }) {
  username = column(pg.text)
}

onBothDrivers(setup, t => {
  test('passes models that match, and only reads', async () => {
    const check = t.db.transaction(tx => checkModels(tx, { ...shop, Names }), { readOnly: true })
    await expect(check).resolves.toBeUndefined()
  })

  test('reports a generated column that the model would write', async () => {
    class Writable extends Model('computed') {
      two = column(pg.int4).nullable()
    }
    const { differences } = await errorOf<DriftError>(() => checkModels(t.db, [Writable]))
    expect(differences).toMatchObject([
      { column: 'two', declared: 'writable', actual: 'generated' },
    ])
  })

  test('reports every difference in one table', async () => {
    const error = await errorOf<DriftError>(() => checkModels(t.db, [Drifted, Absent, shop.User]))
    expect(error).toBeInstanceOf(DriftError)
    expect(error.message.split('\n').slice(2)).toEqual([
      'Where             Problem            Declared      Actual',
      '----------------  -----------------  ------------  ------------------------',
      'drifted.id        wrong type         int4          bigint',
      'drifted.list      wrong type         int4          integer[]',
      'drifted.price     wrong type         numeric(8)    numeric(8,2)',
      'drifted.note      wrong nullability  not null      nullable',
      'drifted.name      wrong nullability  nullable      not null',
      'drifted.role      wrong enum labels  admin, guest  admin, member',
      'drifted.kind      wrong type         "kind"        user_role',
      'drifted.total     wrong default      a default     none',
      'drifted.doubled   wrong default      required      generated',
      'drifted.gone      missing column     text[]        none',
      'drifted.secret    undeclared column  none          text, required on insert',
      'nowhere.purchase  missing table      a table       none',
    ])
  })

  test("looks in a tenant's schema", async () => {
    const error = await errorOf<DriftError>(() => checkModels(t.db, shop, { schema: 'tenant' }))
    expect(error.differences).toContainEqual(
      expect.objectContaining({ problem: 'missing table', table: 'tenant.user_profile' }),
    )
    expect(error.differences).toContainEqual(
      expect.objectContaining({ problem: 'missing column', column: 'total' }),
    )
  })

  test('DDL creates tables in an order that works, with their defaults and keys', async () => {
    class Line extends Model('line', { schema: 'made' }) {
      invoiceId = column(pg.int4).references(() => Invoice, 'id', { onDelete: 'cascade' })
      count = column(pg.int4).default(3)
      note = column(pg.text).default("it's \\")
      twice = column(pg.int4).generated(() => this.count.times(2))
    }
    class Invoice extends Model('invoice', { schema: 'made' }) {
      id = column(pg.int4).primaryKey().identity()
    }
    await t.db.batch(createStatements([Line, Invoice, Names]))
    await checkModels(t.db, [Line, Invoice])

    const invoiceId = await t.db.one(
      sql
        .insert(Invoice)
        .values({})
        .returning(i => i.id),
    )
    const line = await t.db.one(sql.insert(Line).values({ invoiceId }).returning())
    expect(line).toEqual({ invoiceId, count: 3, note: "it's \\", twice: 6 })
    await t.db.exec(sql.delete(Invoice).allRows())
    expect(await t.db.one(sql.count(Line))).toBe(0)
  })
})
