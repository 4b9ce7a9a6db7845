import { randomUUID } from 'node:crypto'
import { column, defineTable, Model, pg, type Runner, sql } from 'tusq'
import { checkModels, createStatements, type DriftError, type Models } from 'tusq/schema'
import { expect, test } from 'vitest'
import { valuesOf } from '../migrate/support.js'
import { onBothDrivers } from '../support/databases.js'
import { errorOf, untyped } from '../support/helpers.js'
import * as whole from './whole-models.js'

/** Each change to the database, and all that a strict check then reports. */
const changes: [change: string, ...reports: string[]][] = [
  ['alter table guest add note text', 'guest.note: undeclared column'],
  ['alter table guest alter tags type varchar[]', 'guest.tags: wrong type'],
  ['alter table guest alter others type varchar(80)[]', 'guest.others: wrong type'],
  ['alter table guest alter visits set default 1', 'guest.visits: wrong default'],
  ['alter table guest alter last_booking set default 1', 'guest.last_booking: wrong default'],
  [
    'alter table old_booking alter reason type text collate "C"',
    'old_booking.reason: wrong collation',
  ],
  ['comment on column guest.name is null', 'guest.name: wrong comment'],
  [`comment on table visit is 'New.'`, 'visit: wrong comment'],
  [`comment on index guest_tags_idx is 'Other.'`, 'guest.guest_tags_idx: wrong comment'],
  ['alter table app.booking alter id set cache 3', 'app.booking.id: wrong default'],
  ['alter sequence app.booking_id_seq rename to other', 'app.booking.id: wrong default'],
  ['alter sequence ticket no cycle', 'ticket: wrong sequence'],
  ['alter sequence guest_id_seq owned by none', 'guest_id_seq: wrong sequence'],
  ['alter domain email drop constraint has_at', 'email.has_at: missing constraint'],
  ['alter domain app.amount set default 1', 'app.amount: wrong default'],
  [
    'alter collation bytewise rename to other',
    'guest.name: wrong collation',
    'bytewise: missing collation',
  ],
  ['drop index guest_tags_idx', 'guest.guest_tags_idx: missing index'],
  ['create index extra on guest (visits)', 'guest.extra: undeclared index'],
  ['alter index guest_tags_idx set (fastupdate = on)', 'guest.guest_tags_idx: wrong index'],
  ['alter index guest_tags_idx rename to other', 'guest.guest_tags_idx: wrong name'],
  ['alter table visit rename constraint visit_pkey to other', 'visit.visit_pkey: wrong name'],
  [
    'drop index guest_name_idx; create index on guest (name collate "POSIX" desc)',
    'guest.guest_name_idx: wrong index',
  ],
  [
    `drop index guest_lower_number_idx;
     create unique index on guest (upper(name), number desc nulls last) nulls not distinct
       where visits > 0 and number % 2 = 0;
     alter index guest_upper_number_idx rename to guest_lower_number_idx`,
    'guest.guest_lower_number_idx: wrong index',
  ],
  [
    `update pg_index set indisvalid = false where indexrelid = 'guest_tags_idx'::regclass`,
    'guest.guest_tags_idx: wrong index',
  ],
  [
    `alter table guest drop constraint named, add constraint named check (name not in ('', '!')) not valid`,
    'guest.named: wrong constraint',
  ],
  ['alter table guest validate constraint named', 'guest.named: wrong constraint'],
  [
    'alter table guest alter constraint guest_last_booking_fkey not deferrable',
    'guest.guest_last_booking_fkey: wrong constraint',
  ],
  [
    'alter table app.booking drop constraint booking_during_excl',
    'app.booking.booking_during_excl: missing constraint',
  ],
  [
    'alter table scratch drop constraint key_is_unique, add constraint key_is_unique unique (key) deferrable',
    'scratch.key_is_unique: wrong constraint',
  ],
  ['alter table guest add constraint extra check (id > 0)', 'guest.extra: undeclared constraint'],
  ['alter table guest reset (fillfactor)', 'guest: wrong table options'],
  ['alter table scratch set logged', 'scratch: wrong table options'],
  ['alter table old_booking no inherit app.booking', 'old_booking: wrong table options'],
  ['drop table visit_old', 'visit_old: missing partition'],
  ['drop index visit_old_guest_id_idx', 'visit_old.visit_old_guest_id_idx: missing index'],
  [
    `create table later partition of visit for values from ('2030-01-01') to (maxvalue)`,
    'later: undeclared partition',
  ],
  [
    `alter table visit detach partition visit_old;
     alter table visit attach partition visit_old for values from (minvalue) to ('2024-01-02')`,
    'visit_old: wrong partition',
  ],
]

async function reportsOf(db: Runner, models: Models, schema?: string): Promise<string[]> {
  const error = await errorOf<DriftError>(() => checkModels(db, models, { strict: true, schema }))
  return error.differences.map(({ table, column, name, problem }) => {
    return `${[table, column ?? name].filter(Boolean).join('.')}: ${problem}`
  })
}

onBothDrivers(whole.wholeSql, t => {
  const undone = new Error('undone')

  async function after(change: string, work: (tx: Runner) => Promise<unknown>) {
    const changed = t.db.transaction(async tx => {
      await tx.exec(sql.unsafe(change))
      await work(tx)
      throw undone
    })
    await changed.catch(error => error === undone || Promise.reject(error))
  }

  test('passes a schema that was written by hand, for a role that may do nothing', async () => {
    const role = `reader_${randomUUID().slice(0, 8)}`
    const change = `create role ${role}; grant usage on schema public, app to ${role};
      set local role ${role}; set transaction read only`
    await after(change, async tx => {
      await expect(checkModels(tx, whole, { strict: true })).resolves.toBeUndefined()
    })
  })

  // Both drivers take the same path, so PGlite gets a sample.
  const cases = changes.filter((_, index) => t.driver !== 'pglite' || index % 8 === 0)
  test.each(cases)('reports: %s', (change, ...reports) => {
    return after(change, async tx => expect(await reportsOf(tx, whole)).toEqual(reports))
  })

  test('a plain check passes over all that only a strict one compares', () => {
    const change = 'drop index guest_tags_idx; alter table guest add note text, add check (id > 0)'
    return after(change, tx => expect(checkModels(tx, whole)).resolves.toBeUndefined())
  })

  test('an expression that the server refuses is a difference, and ends no transaction', () => {
    class Pair extends Model('pair') {
      n = column(pg.int4)
      static table = defineTable<Pair>((p, t) => [
        t.check('right', p.n.gt(0)),
        t.check('wrong', sql`gone > 0`),
      ])
    }
    const change = `create table pair (n int not null,
      constraint "right" check (n > 0), constraint wrong check (n < 9))`
    return after(change, async tx => {
      const { message } = await errorOf(() => checkModels(tx, [Pair], { strict: true }))
      expect(message.split('\n').slice(4)).toEqual([
        'pair.wrong  wrong constraint  CHECK (gone > 0)  CHECK ((n < 9))',
      ])
      expect(await valuesOf(tx, 'select 1')).toEqual(['1'])
    })
  })

  test('a model that is not whole leaves names to the server, but not indexes', () => {
    class Tag extends Model('tag') {
      id = column(pg.int8).primaryKey().identity()
      name = column(pg.varchar(9)).unique().default('')
      uses = column(pg.int8).default(0)
      parentId = column(pg.int8).references(() => Tag)
    }
    const change = `create table tag (id bigserial constraint a primary key,
      name varchar(9) not null default '' constraint b unique, uses bigint not null default 0,
      parent_id bigint not null constraint c references tag); create index d on tag (uses)`
    return after(change, async tx => {
      expect(await reportsOf(tx, [Tag])).toEqual(['tag.d: undeclared index'])
    })
  })

  test("finds a tenant's own types and tables, and puts the search path back", () => {
    class Task extends Model('task') {
      id = column(pg.int4).primaryKey().serial()
      guestId = column(pg.int8).references(() => Member)
      state = column(pg.enum('state', ['open', 'done'])).default('open')
      static table = defineTable<Task>((task, t) => [t.index(task.id).where(task.state.eq('open'))])
    }
    class Member extends Model('guest') {
      id = column(pg.int8).primaryKey()
    }
    return after('create schema tenant; set local search_path = tenant', async tx => {
      await tx.batch(createStatements([Task, Member]))
      await tx.exec(sql`set local search_path = public`)
      await checkModels(tx, [Task, Member], { strict: true, schema: 'tenant' })
      expect(await valuesOf(tx, 'show search_path')).toEqual(['public'])

      await tx.exec(sql`alter table tenant.task drop constraint task_guest_id_fkey,
        add foreign key (guest_id) references public.guest`)
      expect(await reportsOf(tx, [Task], 'tenant')).toEqual([
        'tenant.task.task_guest_id_fkey: wrong constraint',
      ])
    })
  })

  test('refuses a strict that is not a boolean', async () => {
    await expect(checkModels(t.db, whole, untyped({ strict: 'no' }))).rejects.toThrow(
      /true or false/,
    )
  })
})
