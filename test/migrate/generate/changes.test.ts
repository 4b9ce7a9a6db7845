// Each change is applied to rows, and has to give the schema that its second SQL builds afresh.
import { describe, expect, test } from 'vitest'
import { hardSql } from '../../schema/hard-schema.js'
import { wholeSql } from '../../schema/whole-models.js'
import { hasPagila, pagilaSql } from '../../support/pagila.js'
import { useChanges } from './support.js'

const { change, plan, rows, run } = useChanges()

describe('whole schemas', () => {
  test('creates all that a model can declare', async () => {
    const { files } = await change({ before: '', after: wholeSql })
    expect(files).toHaveLength(1)
    expect(files[0]?.text).not.toContain('lock_timeout')
  })

  test('has nothing to add after pull', async () => {
    expect((await plan({ before: hardSql, after: hardSql })).text).toBe('')
  })

  test.skipIf(!hasPagila)('has nothing to add to Pagila', async () => {
    const [schema = ''] = pagilaSql().split(/^(?:COPY|INSERT INTO) /m, 1)
    const after = `${schema}; RESET ALL`
    expect((await plan({ before: schema, after })).text).toBe('')
  })
})

describe('indexes and constraints', () => {
  test('replaces them without blocking, and without a moment in which none holds', async () => {
    const { files, text } = await change({
      before: `create table t (a int, b int, c int constraint low check (c < 5), d int);
        create unique index one on t (a); create index other on t (b); create index gone on t (d)`,
      rows: 'insert into t values (1, 1, 1, 1)',
      after: `create table t (a int, b int not null, c int constraint low check (c < 9), d int);
        create unique index one on t (a, b); create index other on t (b desc)`,
      drop: ['t.gone'],
    })
    expect(files.map(file => file.path.replace(/.*__/, ''))).toEqual([
      'alter_t.sql',
      'alter_t_indexes.sql',
      'alter_t_validate.sql',
      'alter_t_constraints.sql',
      'alter_t_drop_indexes.sql',
    ])
    expect(text).toMatch(/CREATE UNIQUE INDEX CONCURRENTLY one .*DROP INDEX CONCURRENTLY one_old/s)
    expect(text).not.toMatch(/tusq-lint|INDEX (?!CONCURRENTLY|\w+ RENAME)/)
  })

  test('matches them by definition, and gives them their declared names', async () => {
    const schema = (first: string, second: string) => `
      create table t (a int constraint ${first} unique, b int constraint ${second} unique)`
    const { text } = await change({ before: schema('x', 'y'), after: schema('y', 'x') })
    expect(text).not.toMatch(/DROP|CREATE|ADD/)
  })

  test('makes a unique index a constraint without building it again', async () => {
    const { text } = await change({
      before: 'create table t (a int not null); create unique index one on t (a)',
      after: 'create table t (a int primary key deferrable)',
    })
    expect(text).not.toContain('CREATE')
  })

  test('keeps the index that identifies rows for replication', async () => {
    const schema = (columns: string) => `create table t (a int not null, b int not null);
      create unique index one on t (${columns}); alter table t replica identity using index one`
    await change({ before: schema('a'), after: schema('a, b') })
    expect(
      await rows(`select indisreplident from pg_index where indrelid = 't'::regclass`),
    ).toEqual(['(t)'])
  })
})

describe('what is in the way', () => {
  test('comes back after an enum is swapped', async () => {
    const schema = (labels: string) => `
      create type state as enum (${labels});
      create domain sure as state not null;
      create cast (varchar as state) with inout as assignment;
      create function weight(state) returns int immutable language sql
        as $$ select length($1::text) $$;
      revoke all on function weight from public;
      comment on function weight is 'Its weight';
      create table t (s state check (weight(s) > 0), d sure, n int generated always as (weight(s)) stored);
      create index on t (weight(s));
      create function count_open() returns bigint language sql
        begin atomic select count(*) from t where s = 'a'; end;
      create view v as select count_open(), 'b'::state as b`
    await change({
      before: schema(`'a', 'b'`),
      rows: `insert into t values ('a', 'b')`,
      after: schema(`'b', 'a'`),
    })
    await run(`insert into t values ('b'::varchar, 'a')`)
    expect(await rows('select * from t, v order by s')).toEqual(['(b,a,1,1,b)', '(a,b,1,1,b)'])
  })

  test('comes back after a type changes, whatever new objects would be granted', async () => {
    const schema = (type: string) => `
      alter default privileges in schema public grant select on tables to pg_monitor;
      create table t (a ${type} primary key, b int);
      create function nothing() returns trigger language plpgsql as 'begin return new; end';
      create trigger changed before update of a on t for each row execute function nothing();
      alter table t disable trigger changed;
      create policy own on t as restrictive for update to pg_monitor using (a > 0) with check (a < 9);
      create statistics both_columns on a, b from t;
      create view v as select a, b from t group by a;
      revoke all on v from pg_monitor;
      create rule quiet as on delete to v do instead delete from t where a = old.a;
      create trigger added instead of insert on v for each row execute function nothing()`
    await change({ before: schema('int'), after: schema('bigint') })
  })
})

describe('counters', () => {
  test('go on from where they were, or else from the values', async () => {
    await change({
      before: `create sequence old start 50;
        create table t (a int generated always as identity, b int, c int not null default nextval('old'),
          d smallint generated by default as identity)`,
      rows: 'insert into t (b) values (7)',
      after: `create table t (a bigserial, b int generated by default as identity, c serial,
        d int generated always as identity (minvalue 100 increment 10))`,
    })
    await run('insert into t default values')
    expect(await rows('table t order by a')).toEqual(['(1,7,50,1)', '(2,8,51,100)'])
  })

  test('stay with their table when another takes its name', async () => {
    await change({
      before: 'create table a (id serial); create table b (id serial)',
      rows: 'insert into a values (default), (default)',
      after: 'create table a (id serial); create table b (id serial)',
      rename: ['a=b', 'b=a'],
    })
    expect(await rows(`select nextval('a_id_seq'), nextval('b_id_seq')`)).toEqual(['(1,3)'])
  })

  test('outlive the table that owned them, if another draws from them', async () => {
    await change({
      before: `create table a (id serial); create table b (id int default nextval('a_id_seq'))`,
      rows: 'insert into b default values',
      after: `create sequence a_id_seq as int; create table b (id int default nextval('a_id_seq'))`,
      drop: ['a'],
    })
    expect(await rows(`select nextval('a_id_seq')`)).toEqual(['(2)'])
  })
})

describe('families of tables', () => {
  const low = 'create table low partition of t for values from (0) to (10);'
  const parent = 'create table t (k int not null, a int) partition by range (k);'

  test('builds the indexes of a partitioned table one partition at a time', async () => {
    const { text } = await change({
      before: `${parent} ${low} create index on t (a desc); alter table low add primary key (k)`,
      rows: 'insert into t values (1, 1)',
      drop: ['low.low_pkey'],
      after: `${parent} ${low} create index on t (a); alter table t add primary key (k)`,
    })
    expect(text).toContain('CREATE INDEX CONCURRENTLY low_a_idx ON low (a);')
    expect(text).not.toContain('tusq-lint')
  })

  test('detaches and attaches tables, with their rows', async () => {
    const checked = parent.replace('a int', 'a bigint check (a > 0), b text')
    await change({
      before: `${parent} ${low} create table high (k int, a int)`,
      rows: 'insert into t values (1, 1); insert into high values (11, 2)',
      after: `${checked} create table high partition of t for values from (10) to (20);
        create table low (k int not null, a int)`,
    })
    expect(await rows('select * from t, low')).toEqual(['(11,2,,1,1)'])
  })

  test('partitions a table by copying it, with all that was on it', async () => {
    const schema = (key: string) => `
      create table t (k int generated always as identity primary key, n serial, a text) ${key};
      create table note (k int references t);
      alter table t enable row level security;
      create policy own on t using (a <> '');
      grant select on t to pg_monitor;
      create view v as select k, n, a from t;`
    const { warnings } = await change({
      before: schema(''),
      rows: `insert into t (a) values ('x'); insert into note values (1)`,
      after: schema('partition by range (k)') + low,
    })
    await run(`insert into t (a) values ('y')`)
    expect(await rows('table v order by k')).toEqual(['(1,1,x)', '(2,2,y)'])
    expect(warnings.join()).toContain('fits no partition')
  })

  test('changes a parent and the table that inherits from it', async () => {
    await change({
      before: `create table p (a text default '1', b int, gone int);
        create table c (own int, a text default '2') inherits (p); create table free (a int)`,
      rows: `insert into c values ('3', 4, 5, 6)`,
      after: `create table p (a int default 1, b int not null, added int default 7 check (added > 0));
        create table c (gone int, own int, a int default 2) inherits (p);
        create table free () inherits (p)`,
      drop: ['p.gone'],
    })
    expect(await rows('select a, b, added, gone, own from c')).toEqual(['(3,4,7,5,6)'])
  })
})

test('alters domains, and swaps one whose base changes', async () => {
  await change({
    before: `create domain a as int constraint small check (value < 5);
      create domain b as int default 1; create table t (a a, b b, c b[])`,
    rows: `insert into t values (1, 2, '{3}')`,
    after: `create domain a as int not null default 2 constraint small check (value < 9);
      create domain b as bigint default 1; create table t (a a, b b, c b[])`,
  })
  expect(await rows('table t')).toEqual(['(1,2,{3})'])
})

test("changes a table's comments, storage and logging, and a column's collation", async () => {
  await change({
    before: `create unlogged table t (a text) with (fillfactor = 50, autovacuum_enabled = off);
      comment on column t.a is 'Old'`,
    after: `create table t (a text collate "POSIX") with (fillfactor = 60); comment on table t is 'New'`,
  })
})
