import { column, Model, pg, type Runner, sql } from 'tusq'
import { describe, expect, test } from 'vitest'
import { onBothDrivers, onServers } from '../support/databases.js'
import { range } from '../support/helpers.js'
import { Entry, entryIds, ledgerSql } from '../support/ledger.js'

class Part extends Model('part') {
  id = column(pg.int4).default(0)
  parent = column(pg.int4).nullable()
  code = column(pg.text).nullable()
  mood = column(pg.enum('mood', ['up', 'do"wn'], { schema: 'other' })).nullable()
  tags = column(pg.array(pg.text)).nullable()
  pair = column(pg.custom('pair')).nullable()
  price = column(
    pg.int4.map(
      cents => cents / 100,
      n => n * 100,
    ),
  ).nullable()
}

const setupSql = `${ledgerSql}
  create schema other;
  create type other.mood as enum ('up', 'do"wn');
  create type pair as (a int, b text);
  create domain code as varchar(3) not null default 'abc' check (value <> 'bad');
  create table log (what text);
  create function note() returns trigger language plpgsql as
    $$ begin insert into log values (tg_op); return null; end $$;`

const tableSql = (name: string, id = 'by default') => `create table ${name} (
  id int generated ${id} as identity primary key, parent int,
  code code, mood other.mood, tags text[], pair pair, price int default 700);`

const selfKey = 'alter table part add foreign key (parent) references part;'

const tables = {
  'a plain table': tableSql('part'),
  'an identity that is always generated': tableSql('part', 'always'),
  'a key to itself': tableSql('part') + selfKey,
  'a role that may only write': `${tableSql('part')} set local role pg_write_all_data`,
  'a view': `${tableSql('base')} create view part as select * from base`,
  'a rule': `${tableSql('part')} create rule logged as on insert to part do also insert into log select 'rule' where new.price > 100`,
  'a statement trigger': `${tableSql('part')} create trigger noted after insert on part execute function note()`,
  'row-level security': `${tableSql('part')} alter table part enable row level security;
    create policy cheap on part using (true) with check (price is distinct from 900); set local role pg_write_all_data`,
}

const loads = {
  'every type': [
    { code: 'a\t', mood: 'do"wn', tags: ['\\N', 'a,"b"\n', ''], pair: '(1,"x\\\\y")', price: 2 },
    {},
    { mood: null, tags: [], price: null },
  ],
  'no keys': [{}, {}],
  'a child before its parent': [{ id: 2, parent: 1 }, { id: 1 }],
  'a value that its domain would cut': [{ code: 'abcd' }],
  'a value that its domain refuses': [{ code: 'bad' }],
  'a null that its domain refuses': [{ code: null }],
  'a row that a policy refuses': [{ price: 9 }],
} as const

/** What a load leaves behind, or how it fails. All of it is undone. */
async function outcomeOf(db: Runner, ddl: string, load: (tx: Runner) => Promise<number>) {
  const all = sql`select (select md5(json_agg(p order by id)::text) from part p), (select count(*) from log)`
  const undone = db.transaction(async tx => {
    await tx.exec(sql.unsafe(ddl))
    const count = await load(tx)
    await tx.exec(sql`reset role`)
    throw { count, ...(await tx.one(all.rows({ rows: pg.text, logged: pg.int8 }))) }
  })
  return await undone.catch(outcome => outcome.code ?? outcome)
}

onBothDrivers(setupSql, t => {
  describe.each(Object.entries(tables))('with %s', (_, ddl) => {
    test('copyIn stores and refuses what an insert does', async () => {
      for (const [name, rows] of Object.entries(loads)) {
        const inserted = await outcomeOf(t.db, ddl, tx => tx.exec(sql.insert(Part).values(rows)))
        expect(await outcomeOf(t.db, ddl, tx => tx.copyIn(Part, rows)), name).toEqual(inserted)
        if (name === 'every type') expect(inserted).toMatchObject({ count: 3 })
      }
    })
  })

  // Each row is the child of the next, some have defaults, and there are several chunks.
  const chain = range(30, 1).map(n => ({
    tags: ['x'.repeat(80_000)],
    ...(n < 30 && { parent: n + 1 }),
    ...(n % 7 === 0 && { code: 'own', price: 3 }),
  }))

  test.each([
    ['a key to itself', tables['a key to itself']],
    ['a statement trigger', tables['a statement trigger']],
    [
      'both a key to itself and row-level security',
      tables['row-level security'].replace('set local', `${selfKey} set local`),
    ],
  ])('a long load is one statement to %s', async (_, ddl) => {
    const inserted = await outcomeOf(t.db, ddl, tx => tx.exec(sql.insert(Part).values(chain)))
    const copied = await outcomeOf(t.db, ddl, tx => tx.copyIn(Part, chain))
    expect(copied).toEqual({ ...inserted, count: 30 })
  })
})

onServers(ledgerSql, t => {
  test('statements beside a COPY on every connection wait their turn', async () => {
    await using db = t.open({}, 1)
    let isLoading = true
    const rows = range(40).map(id => ({ id, note: 'x'.repeat(100_000) }))
    const loading = db.copyIn(Entry, rows).finally(() => {
      isLoading = false
    })
    const reads = []
    while (isLoading) reads.push(db.first(entryIds), await new Promise(setImmediate))
    await Promise.all([loading, ...reads])
    expect(await db.one(sql.count(Entry))).toBe(40)
  })
})
