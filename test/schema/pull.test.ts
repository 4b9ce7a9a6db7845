import path from 'node:path'
import { column, type Database, Model, type ModelClass, pg, sql } from 'tusq'
import { checkModels, createStatements, pullModels } from 'tusq/schema'
import { expect, test } from 'vitest'
import { valuesOf } from '../migrate/support.js'
import { compileErrors, compilers, scratchFolder } from '../support/compile.js'
import { onEmptyDatabases } from '../support/databases.js'
import { untyped } from '../support/helpers.js'
import { hasPagila, pagilaSql } from '../support/pagila.js'

const features = `
  create extension citext;
  create schema app;
  create type mood as enum ('ok', 'it''s "fine"');
  create type app.mood as enum ('other');
  create domain code as varchar(5) not null default 'x';
  create domain codes as code[];
  create table team (
    id int8 generated always as identity primary key,
    lead_id int,
    name citext not null unique,
    code code,
    codes codes,
    price numeric(8, 2) not null default 1.50,
    double numeric generated always as (price * 2) stored,
    moods mood[] not null default '{}',
    mood mood default 'it''s "fine"',
    grid int2[][],
    doc jsonb default '{"a": 1}',
    key uuid default gen_random_uuid(),
    created_at timestamptz(3) not null default now(),
    offset_days int default -1,
    flag char(2) default 'no',
    place point,
    during tstzrange
  );
  comment on table team is 'A team.';
  comment on column team.price is 'Per month.\nWithout tax.';
  create table member (
    id serial primary key,
    team_id int8 not null references team on delete cascade,
    mentor_id int references member,
    desk int,
    unique (team_id, desk)
  );
  alter table team add foreign key (lead_id) references member;
  alter table team add foreign key (id, lead_id) references member (team_id, desk);
  create table app.member (
    desk int, team_id int8, mood app.mood, primary key (team_id, desk),
    foreign key (team_id, desk) references member (team_id, desk) on update restrict
  ) partition by range (desk);
  create table app.member_1 partition of app.member default;`

const oddColumns = [
  'with space',
  'quo"te',
  "it's",
  'MixedCase',
  'UPPER_CASE',
  'größe',
  '名前',
  '😀',
  '1st',
  'class',
  'in',
  'instanceof',
  'static',
  'get',
  'async',
  'constructor',
  '__proto__',
  'to_string',
  'then',
  'userId',
  'user_id',
  'user id',
  'back\\slash',
  'line\nbreak\u2028',
  `\`\${x}\``,
  '*/',
  '-',
  '+',
]
const oddTables = [
  'model',
  'object',
  'order items',
  'order_items',
  'class',
  '2fa',
  '表',
  '?',
  'Promise',
]
const hostile = `*/ \`\${process.exit(1)}\` '\\ \u2028 "`

async function createOddNames(db: Database) {
  const literal = sql.unsafe(`'${hostile.replaceAll("'", "''")}'`)
  const columns = oddColumns.map(
    name => sql`${sql.id(name)} text not null default ${literal} || ''`,
  )
  await db.exec(sql`create type ${sql.id(hostile)} as enum (${literal})`)
  for (const name of oddTables) {
    await db.exec(sql`
      create table ${sql.id(name)} (${sql.join(columns)}, e ${sql.id(hostile)} default ${literal});
      comment on table ${sql.id(name)} is ${literal}`)
  }
}

async function load(source: string): Promise<Record<string, ModelClass>> {
  const module = await import(path.join(scratchFolder({ 'models.ts': source }), 'models.ts'))
  return Object.fromEntries(
    Object.entries(module).filter(([, value]) => typeof value === 'function'),
  ) as never
}

onEmptyDatabases(t => {
  async function pullAndLoad() {
    const { source } = await pullModels(t.db)
    for (const compiler of t.driver === 'postgres' ? compilers : []) {
      expect(await compileErrors(compiler, { 'models.ts': source })).toEqual([])
    }
    const models = await load(source)
    await checkModels(t.db, models)
    return { source, models }
  }

  /** Builds the database again from the models alone, and pulls that. */
  async function pullRebuilt(models: Record<string, ModelClass>) {
    await t.db.exec(
      sql`drop schema if exists public, app cascade; create schema public; create extension citext`,
    )
    await t.db.batch(createStatements(models))
    return (await pullModels(t.db)).source
  }

  test('gives readable models, from which DDL makes the same schema', async () => {
    await t.db.exec(sql.unsafe(features))
    const { source, models } = await pullAndLoad()
    await expect(source).toMatchFileSnapshot('pulled.snapshot.txt')
    expect((await pullModels(t.db)).warnings).toEqual([
      expect.stringMatching(/team.place .* point/),
    ])

    const withoutComments = source.replace(/^ *\/\*\*.*?\*\/\n/gms, '')
    expect(await pullRebuilt(models)).toBe(withoutComments)
  })

  test('any legal name gives code that compiles and works', async () => {
    await createOddNames(t.db)
    const { models } = await pullAndLoad()
    expect(Object.keys(models)).toHaveLength(oddTables.length)
    for (const model of Object.values(models)) {
      const defaults = await t.db.one(sql.insert(model).values({}).returning())
      expect(Object.values(defaults)).toEqual([...oddColumns, 'e'].map(() => hostile))

      const keys = Object.keys(defaults).slice(0, -1)
      const named = Object.fromEntries(keys.map((key, index) => [key, oddColumns[index]]))
      const stored = await t.db.one(sql.insert(model).values(untyped(named)).returning())
      expect(stored).toMatchObject(named)
    }
    expect(await valuesOf(t.db, `select "user id" from "?" where "in" = 'in'`)).toEqual(['user id'])
  })

  test('takes only the schemas that are asked for', async () => {
    expect((await pullModels(t.db)).source).toBe('export {}\n')
    await t.db.exec(sql.unsafe(features))
    const { source } = await pullModels(t.db, { schemas: ['app'] })
    expect(Object.keys(await load(source))).toEqual(['Member'])
    await expect(pullModels(t.db, { schemas: ['ap'] })).rejects.toThrow(/app.*"ap"/)
  })

  test('warns of an empty database, and of a domain that cannot be compared', async () => {
    expect((await pullModels(t.db)).warnings).toEqual([expect.stringContaining('no tables')])
    await t.db.exec(sql`
      create type state as enum ('new'); create domain known as state;
      create table job (state known); insert into job values ('new')`)
    const { warnings } = await pullModels(t.db)
    expect(warnings).toEqual([expect.stringContaining('first call cast(stateEnum)')])

    const stateEnum = pg.enum('state', ['new'])
    class Job extends Model('job') {
      state = column(stateEnum).nullable()
    }
    expect(await t.db.one(sql.count(Job).where(j => j.state.cast(stateEnum).eq('new')))).toBe(1)
  })

  test.runIf(hasPagila)('models of Pagila compile, pass the check and read every row', async () => {
    await t.db.exec(sql.unsafe(pagilaSql()))
    const { source, models } = await pullAndLoad()
    const tables = Array.from(source.matchAll(/class (\w+) extends Model\('(\w+)'/g))
    expect(tables.length).toBeGreaterThan(20)
    for (const [, className = '', table = ''] of tables) {
      const isEmpty = `select not relispopulated from pg_class where relname = '${table}'`
      if ((await valuesOf(t.db, isEmpty))[0] === 't')
        await t.db.exec(sql`refresh materialized view ${sql.id(table)}`)
      const rows = await t.db.all(sql.select(models[className] as ModelClass))
      expect([`${rows.length}`], table).toEqual(
        await valuesOf(t.db, `select count(*) from ${table}`),
      )
    }

    const withoutViews = source.replace(/\nexport class [^\n]*view: true.*?\n\}\n/gs, '')
    expect(await pullRebuilt(models)).toBe(withoutViews)
  })
})
