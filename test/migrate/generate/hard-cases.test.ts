// The changes that generators get wrong, planned on PGlite and applied to rows on the server.
import path from 'node:path'
import { column, Model, pg, sql } from 'tusq'
import { expect, test } from 'vitest'
import { useChanges } from './support.js'

const { change, rows, run } = useChanges({ scratch: 'pglite', isThorough: true })

test('renames, widens and requires a column at once', async () => {
  class Person extends Model('person') {
    title = column(pg.varchar(50)).unique()
  }
  const { text } = await change({
    before: 'create table "user" (nm varchar(20) unique)',
    rows: `insert into "user" values ('Ann')`,
    models: [Person],
    after: 'create table person (title varchar(50) not null constraint user_nm_key unique)',
    rename: ['user=person', 'person.nm=title'],
  })
  expect(await rows('table person')).toEqual(['(Ann)'])
  expect(text).not.toContain('tusq-lint')
})

test('gives a generated column another expression, and keeps all that was on it', async () => {
  const schema = (factor: number) => `
    create table item (price int, total int generated always as (price * ${factor}) stored unique);
    create index item_large on item (total) where total > 5;
    comment on column item.total is 'With tax';
    grant select (total) on item to public;
    create table note (total int references item (total));
    create view totals as select total from item`
  const { text } = await change({
    before: schema(2),
    rows: 'insert into item values (5)',
    after: schema(3),
  })
  expect(await rows('table totals')).toEqual(['(15)'])
  expect(text).not.toContain('SET EXPRESSION')
})

test('adds a label in a file of its own, before it becomes the default', async () => {
  const { files } = await change({
    before: `create type state as enum ('open', 'done'); create table task (state state default 'open')`,
    rows: `insert into task values ('done')`,
    after: `create type state as enum ('new', 'open', 'held', 'done', 'gone');
      create table task (state state default 'new')`,
    name: 'new states',
  })
  expect(files.map(file => path.basename(file.path))).toEqual([
    'V2__new_states_labels.sql',
    'V3__new_states.sql',
  ])
  await run('insert into task default values')
  expect(await rows('table task order by state')).toEqual(['(new)', '(done)'])
})

test('drops an unused label and renames a used one', async () => {
  const schema = (labels: string, first: string) => `
    create type state as enum (${labels});
    create table task (state state default ${first}, past state[] default '{done}',
      constraint started check (state <> 'done' or past <> '{}'));
    create unique index one_first on task (state) where state = ${first}`
  await change({
    before: schema(`'open', 'odd', 'done'`, `'open'`),
    rows: `insert into task values ('open', '{open,done}')`,
    after: schema(`'active', 'done'`, `'active'`),
    rename: ['state.open=active'],
    drop: ['state.odd'],
  })
  expect(await rows('table task')).toEqual(['(active,"{active,done}")'])
})

test('widens a column under views, which come back with their grants and options', async () => {
  const schema = (type: string) => `
    create table item (id ${type}, name text);
    create view named with (security_barrier) as select id, name from item where name <> ''
      with local check option;
    grant all on named to pg_monitor;
    grant select on named to public;
    grant update (name) on named to pg_signal_backend with grant option;
    comment on view named is 'Those with a name';
    comment on column named.id is 'Its number';
    create materialized view numbers as select id from named;
    create unique index numbers_id on numbers (id);
    alter materialized view numbers owner to pg_monitor`
  await change({
    before: schema('int'),
    rows: `insert into item values (7, 'a')`,
    after: schema('bigint'),
  })
  expect(await rows('table numbers')).toEqual(['(7)'])
})

test('builds a unique index before the foreign key to it', async () => {
  const before = 'create table team (code text); create table player (team text);'
  const { text } = await change({
    before,
    rows: `insert into team values ('a'); insert into player values ('a')`,
    after: `${before} create unique index on team (code);
      alter table player add foreign key (team) references team (code)`,
  })
  expect(text).toMatch(/CREATE UNIQUE INDEX CONCURRENTLY.*NOT VALID.*VALIDATE/s)
  expect(text).not.toContain('tusq-lint')
})

test('moves the primary key from under a foreign key, without blocking', async () => {
  const { text } = await change({
    before: `create table team (id int primary key, code text);
      create table player (team int references team)`,
    rows: `insert into team values (1, 'a'); insert into player values (1)`,
    after: `create table team (id int unique, code text primary key);
      create table player (team int references team (id))`,
  })
  expect(await rows('table team')).toEqual(['(1,a)'])
  expect(text).not.toContain('tusq-lint')
})

test('changes the type of a key together with its references', async () => {
  const schema = (type: string) => `
    create table team (id ${type} primary key, rival ${type} references team);
    create table player (team ${type} references team on delete cascade)`
  await change({
    before: schema('int'),
    rows: 'insert into team values (1, 1); insert into player values (1)',
    after: schema('text'),
  })
  expect(await rows('select * from team, player')).toEqual(['(1,1,1)'])
})

test('keeps the place of a serial column that becomes an identity, or is widened', async () => {
  await change({
    before: 'create table item (a serial primary key, b serial)',
    rows: `insert into item values (default), (default); delete from item where a = 2`,
    after: 'create table item (a int primary key generated always as identity, b bigserial)',
  })
  await run('insert into item default values')
  expect(await rows('table item order by a')).toEqual(['(1,1)', '(3,3)'])
})

test('drops a default, casts, and sets the new one', async () => {
  await change({
    before: `create table item (n text default '0')`,
    rows: `insert into item values ('12')`,
    after: 'create table item (n int default 0)',
  })
  expect(await rows('select n + 1 from item')).toEqual(['(13)'])
})

test('fails on a value that is too long for the new type, and cuts nothing', async () => {
  const shortening = change({
    before: 'create table item (code varchar(20))',
    rows: `insert into item values ('abcdefgh')`,
    after: 'create table item (code varchar(3))',
  })
  await expect(shortening).rejects.toThrow('value too long for type character varying(3)')
  expect(await rows('table item')).toEqual(['(abcdefgh)'])
})

test('gives distinct, stable names to two that are alike for 63 bytes', async () => {
  const [table, stem] = ['é'.repeat(20), 'c'.repeat(50)]
  class Long extends Model(table) {
    a = column(pg.int4, `${stem}_a`).unique()
    b = column(pg.int4, `${stem}_b`).unique()
  }
  const before = `create table ${table} (${stem}_a int not null, ${stem}_b int not null)`
  const first = await change({ before, models: [Long] })
  const second = await change({ before, models: [Long] })
  expect(second.text).toBe(first.text)
  expect(await rows(`select count(*) from pg_indexes where tablename = '${table}'`)).toEqual([
    '(2)',
  ])
})

const unchanged = `
  create type mood as enum ('sad', 'glad');
  create table visit (
    a int, b bigint default 0, primary key (b, a),
    kind varchar(5) check (kind in ('x', 'y')),
    due timestamptz default now() + interval '1 day 2 hours',
    seen timestamptz default current_timestamp,
    moods mood[] default '{sad}',
    check (a > 0 and b between 1 and 5 and kind <> 'z')
  );
  create index on visit (kind varchar_pattern_ops desc) where kind not in ('x', 'z')`

test('writes nothing for pulled models', async () => {
  expect((await change({ before: unchanged, after: unchanged })).files).toEqual([])
})

test('writes nothing for models that declare only columns and keys', async () => {
  class Visit extends Model('visit', { primaryKey: ['b', 'a'] }) {
    a = column(pg.int4)
    b = column(pg.int8).default(0)
    kind = column(pg.varchar(5)).nullable()
    due = column(pg.timestamptz).nullable().default(sql`now() + '26 hours'::interval`)
    seen = column(pg.timestamptz).nullable().default(sql`now()`)
    moods = column(pg.array(pg.enum('mood', ['sad', 'glad'])))
      .nullable()
      .default(['sad'])
  }
  const before = unchanged.replace('1 day 2 hours', '26:00')
  expect((await change({ before, models: [Visit], dropUndeclared: true })).files).toEqual([])
})
