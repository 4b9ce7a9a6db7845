import { buildSync } from 'esbuild'
import { column, defineTable, describeModel, fn, Model, pg, sql } from 'tusq'
import { expect, test } from 'vitest'
import { untyped } from '../support/helpers.js'
import * as wholeModels from './whole-models.js'

class Team extends Model('team') {
  teamId = column(pg.int8).primaryKey().identity({ always: true, start: 10n })
}

class Player extends Model('player', { schema: 'league' }) {
  id = column(pg.uuid)
    .primaryKey()
    .onInsert(() => fn.genRandomUuid())
  nickName = column(pg.varchar(20), 'nick').unique().comment('As shown.')
  teamId = column(pg.int8)
    .nullable()
    .references(() => Team, 'teamId', { onDelete: 'set null' })
  sides = column(pg.array(pg.enum('side', ['left', 'right']))).default([])
  size = column(pg.int4).generated(sql`length(nick)`)

  static table = defineTable<Player>((p, t) => [
    t
      .uniqueIndex(fn.lower(p.nickName), p.teamId.desc())
      .include(p.nickName)
      .where(p.teamId.isNotNull()),
    t.check('has_nick', p.nickName.ne('')),
    t.exclude([p.teamId, '=']).using('hash'),
  ])
}

const ordinary = {
  isNullable: false,
  isPrimaryKey: false,
  hasDefault: false,
  hasOnInsert: false,
  hasOnUpdate: false,
}

test('a model is described whole', () => {
  expect(describeModel(Player)).toStrictEqual({
    name: 'player',
    schema: 'league',
    isView: false,
    columns: [
      {
        ...ordinary,
        key: 'id',
        name: 'id',
        type: 'uuid',
        mode: 'optional',
        isPrimaryKey: true,
        hasOnInsert: true,
      },
      {
        ...ordinary,
        key: 'nickName',
        name: 'nick',
        type: 'varchar(20)',
        mode: 'required',
        comment: 'As shown.',
      },
      {
        ...ordinary,
        key: 'teamId',
        name: 'team_id',
        type: 'int8',
        mode: 'optional',
        isNullable: true,
      },
      {
        ...ordinary,
        key: 'sides',
        name: 'sides',
        type: '"side"[]',
        mode: 'optional',
        hasDefault: true,
        default: "'{}'",
        labels: ['left', 'right'],
      },
      {
        ...ordinary,
        key: 'size',
        name: 'size',
        type: 'int4',
        mode: 'generated',
        generated: 'length(nick)',
      },
    ],
    keys: [
      { kind: 'primary key', name: 'player_pkey', columns: ['id'] },
      { kind: 'unique', name: 'player_nick_key', columns: ['nickName'] },
      {
        kind: 'foreign key',
        name: 'player_team_id_fkey',
        columns: ['teamId'],
        references: { name: 'team', columns: ['team_id'] },
        onDelete: 'set null',
      },
    ],
    indexes: [
      {
        name: 'player_lower_team_id_nick_idx',
        isUnique: true,
        method: 'btree',
        on: [
          { expression: 'lower("nick")', isDescending: false },
          { column: 'teamId', isDescending: true },
        ],
        include: ['nickName'],
        where: '"team_id" IS NOT NULL',
      },
    ],
    constraints: [
      { kind: 'check', name: 'has_nick', expression: `"nick" <> ''` },
      {
        kind: 'exclusion',
        name: 'player_team_id_excl',
        method: 'hash',
        on: [{ column: 'teamId', isDescending: false, operator: '=' }],
        include: [],
      },
    ],
  })
})

test('a view is described too, and anything else is refused', () => {
  class Names extends Model('names', { view: true }) {
    name = column(pg.text)
  }
  expect(describeModel(Names)).toMatchObject({ isView: true, columns: [{ key: 'name' }], keys: [] })
  expect(() => describeModel(untyped({}))).toThrow(/extends Model/)
})

test('every kind of table can be described', () => {
  const models = [Team, ...Object.values(wholeModels).filter(value => typeof value === 'function')]
  expect(models.length).toBeGreaterThan(3)
  for (const model of models) expect(describeModel(untyped(model)).columns).not.toEqual([])
})

test('only a program that imports it has it in its bundle', () => {
  const bundleOf = (names: string) => {
    const stdin = { contents: `export { ${names} } from './src/index.ts'`, resolveDir: '.' }
    return buildSync({ stdin, bundle: true, format: 'esm', write: false }).outputFiles[0]?.text
  }
  expect(bundleOf('describeModel')).toContain('// src/schema/')
  expect(bundleOf('column, Model, pg, sql')).not.toContain('// src/schema/')
})
