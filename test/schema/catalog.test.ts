import { beforeAll, expect, test } from 'vitest'
import { readCatalog } from '../../src/schema/catalog/read.js'
import type { Catalog } from '../../src/schema/catalog/shapes.js'
import { onBothDrivers } from '../support/databases.js'

const schema = `
  create extension pg_trgm;
  create schema other;
  create collation other.plain (locale = 'C');
  create type mood as enum ('sad', 'glad');
  create type pair as (a int, b varchar(3));
  create domain code as varchar(8) collate "C" not null default 'x'
    constraint code_short check (length(value) < 5);
  comment on domain code is 'A code';
  create sequence shared as integer start 5 increment 2 cache 3 cycle;
  create table other.owner (a int, b int, primary key (b, a));
  create table item (
    id serial primary key,
    n bigint generated always as identity (start 10),
    ticket int default nextval('shared'),
    name varchar(20) collate other.plain,
    code code,
    a int, b int, during int4range,
    twice int generated always as (a * 2) stored,
    constraint one_name unique nulls not distinct (name) include (a) deferrable initially deferred,
    constraint apart exclude using gist (during with &&) where (a > 0)
  );
  alter table item add constraint ordered check (a < b) no inherit not valid;
  alter table item add constraint owned foreign key (b, a) references other.owner match full
    on delete set null (a) deferrable;
  comment on constraint ordered on item is 'In order';
  create unique index "odd USING name" on item
    (lower(name) collate "C" text_pattern_ops desc nulls last, a nulls first, (a + b))
    include (id) with (fillfactor = 70) where code <> ' USING ';
  create index similar_name on item using gist (name gist_trgm_ops (siglen = 32));
  create table log (at date, check (at > '2000-01-01')) partition by range (at);
  create table log_rest partition of log default;
  create index log_at on log (at);`

onBothDrivers(schema, context => {
  let catalog: Catalog
  beforeAll(async () => {
    catalog = await readCatalog(context.db)
  })
  const named = <Item extends { name: string }>(items: readonly Item[], name: string) =>
    items.find(item => item.name === name) as Item

  test('reads an index in parts and as text', () => {
    const { indexes } = named(catalog.tables, 'item')
    expect(indexes).toMatchObject([
      {
        name: 'odd USING name',
        method: 'btree',
        isUnique: true,
        parts: [
          {
            column: null,
            sql: 'lower((name)::text)',
            collation: { sql: '"C"' },
            operatorClass: { sql: 'text_pattern_ops' },
            isDescending: true,
            nullsFirst: false,
          },
          { column: 'a', collation: null, operatorClass: null, nullsFirst: true },
          { column: null, sql: '((a + b))', collation: null, operatorClass: null },
        ],
        include: ['id'],
        options: ['fillfactor=70'],
        where: "((code)::text <> ' USING '::text)",
        columns: ['id', 'name', 'code', 'a', 'b'],
        definition: expect.stringMatching(/^USING btree \(lower.*' USING '::text\)$/),
      },
      {
        method: 'gist',
        parts: [
          { collation: null, operatorClass: { sql: 'gist_trgm_ops' }, options: ['siglen=32'] },
        ],
      },
    ])
  })

  test('reads each kind of constraint, and no NOT NULL among them', () => {
    const { keyConstraints, checks, foreignKeys } = named(catalog.tables, 'item')
    expect(keyConstraints).toMatchObject([
      { name: 'apart', kind: 'exclusion', operators: ['&&'], index: { where: '(a > 0)' } },
      { name: 'item_pkey', kind: 'primary key', definition: 'PRIMARY KEY (id)' },
      { name: 'one_name', isDeferred: true, index: { nullsNotDistinct: true, include: ['a'] } },
    ])
    expect(checks).toMatchObject([
      {
        definition: 'CHECK ((a < b)) NO INHERIT',
        expression: '(a < b)',
        columns: ['a', 'b'],
        isValid: false,
        comment: 'In order',
      },
    ])
    expect(foreignKeys).toMatchObject([
      {
        columns: ['b', 'a'],
        target: { schema: 'other', name: 'owner', isVisible: false },
        keys: ['b', 'a'],
        targetIndex: named(catalog.tables, 'owner').keyConstraints[0]?.index.id,
        onDelete: 'set null',
        setColumns: ['a'],
        isMatchFull: true,
        isDeferrable: true,
        isDeferred: false,
      },
    ])
  })

  test('tells serial columns, identities and shared sequences apart', () => {
    const shared = named(catalog.sequences, 'shared')
    expect(shared).toMatchObject({ start: '5', increment: '2', cycles: true, owner: null })
    expect(named(catalog.tables, 'item').columns.slice(0, 3)).toMatchObject([
      { isSerial: true, sequence: { name: 'item_id_seq', typeSql: 'integer' } },
      { isSerial: false, identity: 'always', sequence: { start: '10' } },
      { isSerial: false, sequence: null, sequences: [shared.id] },
    ])
  })

  test('reads types and collations, and what a column takes from its domain', () => {
    expect(catalog.types.filter(type => !type.isInternal && type.kind !== 'other')).toMatchObject([
      {
        name: 'code',
        baseSql: 'character varying(8)',
        collation: { name: 'C' },
        checks: [{ name: 'code_short', expression: '(length((VALUE)::text) < 5)' }],
        comment: 'A code',
      },
      { name: 'mood', labels: ['sad', 'glad'] },
      { name: 'pair', fields: [{ name: 'a' }, { typeSql: 'character varying(3)' }] },
    ])
    expect(named(catalog.tables, 'item').columns.slice(3, 5)).toMatchObject([
      { collation: { sql: 'other.plain' } },
      { collation: null, isNotNull: true, own: { isNotNull: false, expression: null } },
    ])
    expect(catalog.collations).toMatchObject([{ name: 'plain', provider: 'libc', locale: 'C' }])
    expect(catalog.extensions).toContainEqual({ name: 'pg_trgm', schema: 'public' })
  })

  test('reads partitions', () => {
    const log = named(catalog.tables, 'log')
    expect(log).toMatchObject({
      partitionKey: 'RANGE (at)',
      indexes: [{ definition: 'USING btree (at)', isInherited: false }],
    })
    expect(named(catalog.tables, 'log_rest')).toMatchObject({
      isInternal: true,
      partitionBound: 'DEFAULT',
      parents: [log.id],
      checks: [{ isInherited: true }],
      indexes: [{ isInherited: true }],
    })
  })
})
