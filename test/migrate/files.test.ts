import { symlinkSync } from 'node:fs'
import { MigrationError, migrate, validate } from 'tusq/migrate'
import { expect, onTestFinished, test, vi } from 'vitest'
import { onEmptyDatabases } from '../support/databases.js'
import { errorOf, untyped } from '../support/helpers.js'
import { createLog, folder, note, notes, scriptsRun, valuesOf } from './support.js'

const text = `${createLog}\n${note('é€')}\n`
const utf16 = Buffer.from(text, 'utf16le')
const windows1252 = Buffer.from(text.replace('€', '\x80'), 'latin1')

onEmptyDatabases(t => {
  test('a file that is saved again in another form is still valid', async () => {
    await migrate(t.db, folder({ 'V1__a.sql': windows1252 }, { encoding: 'Cp1252' }))
    expect(await notes(t.db)).toEqual(['é€'])
    for (const content of [
      text,
      `\uFEFF${text.replaceAll('\n', '\r\n')}`,
      Buffer.from(`\uFEFF${text}`, 'utf16le'),
      Buffer.from(`\uFEFF${text}`, 'utf16le').swap16(),
    ]) {
      await validate(t.db, folder({ 'V1__a.sql': content }))
    }
    await validate(
      t.db,
      folder({ 'V1__a.sql': utf16, 'V1__a.sql.conf': '# why\r\nencoding = UTF-16LE' }),
    )

    const edited = migrate(
      t.db,
      folder({ 'V1__a.sql': `${text}-- edited`, 'V2__b.sql': note('b') }),
    )
    await expect(edited).rejects.toThrow(/V1__a\.sql has changed since it was applied/)
    expect(await notes(t.db)).toEqual(['é€'])
  })

  test('text that would be garbled is never applied', async () => {
    for (const [content, encoding] of [
      [windows1252],
      [utf16],
      [text, 'ISO-8859-1'],
      [text, 'EBCDIC'],
    ] as const) {
      const error = await errorOf(() =>
        migrate(t.db, folder({ 'V1__a.sql': content }, { encoding })),
      )
      expect(error).toBeInstanceOf(MigrationError)
      expect(error.message).toMatch(/V1__a\.sql.*encoding/)
    }
    expect(await valuesOf(t.db, `select to_regclass('log')`)).toEqual([null])
  })

  test("a dump's own encoding does not garble the text that was decoded", async () => {
    const dump = [
      `${createLog} SET client_encoding = 'LATIN1'; ${note('é1')}`,
      `set names 'LATIN1'; copy log (note) from stdin (encoding 'LATIN1');\né2\n\\.`,
      // PGlite has no conversions to set.
      t.driver === 'postgres' ? `select set_config('client_encoding', 'LATIN1', false);` : '',
      note('é3'),
    ].join('\n')
    const files = { 'V1__é.sql': Buffer.from(dump, 'latin1') }
    await migrate(t.db, folder(files, { encoding: 'ISO-8859-1' }))
    expect(await notes(t.db)).toEqual(['é1', 'é2', 'é3'])
    expect(await t.db.all(scriptsRun)).toEqual(['V1__é.sql'])
  })

  test('whatever SQL allows is applied', async () => {
    const files = {
      'README.md': 'not a migration',
      '.hidden/V1__twin.sql': 'not run',
      'V1__größe 表.sql': `${createLog} insert into log (note) values ('a;b') /* ; */ -- ;`,
      'V2__only_comments.sql': '-- nothing\r\n/* at all; */',
      'a/b/V3__routines.sql': `
        create function one() returns text language plpgsql as $f$ begin return $$1;$$; end $f$;
        create function two() returns text begin atomic select 0; select case when true then '2' end; end;
        insert into log (note) values (one()), (two())`,
      'V4__copy.sql': [
        '\\restrict key',
        'COPY log (note) FROM stdin;',
        "it's; -- data",
        '\\N',
        '\\.',
        'copy log (note) from STDIN with (format csv); -- CSV',
        '"x,y"',
        '\\.',
        'copy log from stdin;',
        '\\.',
        note('after'),
      ].join('\r\n'),
      'V5__own_commit.sql': `BEGIN; ${note('in')} COMMIT;`,
      'V6__two_commits.sql': `begin; ${note('one')} commit; begin; ${note('no')} rollback; ${note('two')}`,
      'V10__last.sql': note('ten'),
    }
    expect((await migrate(t.db, folder(files))).warnings).toEqual([])
    const copied = ["it's; -- data", null, 'x,y', 'after']
    expect(await notes(t.db)).toEqual(['a;b', '1;', '2', ...copied, 'in', 'one', 'two', 'ten'])
    await validate(t.db, folder(files))
  })

  test('a name that is nearly right is reported', async () => {
    const names = [
      'V1_init.sql',
      'v1__init.sql',
      'V__init.sql',
      '1__init.sql',
      'R_view.sql',
      'V1a__b.sql',
    ]
    const files = Object.fromEntries(names.map(name => [name, '']))
    const { message } = await errorOf(() => migrate(t.db, folder(files)))
    const { warnings } = await migrate(t.db, folder(files, { validateMigrationNaming: false }))
    for (const name of names) {
      expect(message).toContain(`${name} is not named as a migration`)
      expect(warnings.join()).toContain(`${name} is not named as a migration`)
    }

    const others = { 'V1__a.sql': '', 'V2__b.sql.txt': '', 'afterMigrat.sql': '', 'seed.sql': '' }
    expect((await migrate(t.db, folder(others))).warnings).toEqual([
      expect.stringContaining('V2__b.sql.txt is not named'),
      expect.stringContaining('afterMigrat.sql is not named after a callback'),
      expect.stringContaining('seed.sql is not named'),
    ])
    await expect(migrate(t.db, folder(others, { validateMigrationNaming: true }))).rejects.toThrow(
      /seed/,
    )
  })

  test('mistakes in any file or option stop the run before it starts', async () => {
    const cases = [
      [{ 'V1.0__twin.sql': '' }, /V1.0__twin.sql and .*V1__a.sql have the same version/],
      [{ 'R__a.sql': '', 'x/R__a.sql': '' }, /the same description/],
      [{ 'V2__b.sql': `\n\nselect '\${who}'` }, /V2__b.sql, line 3: \$\{who\} has no value/],
      [{ 'V2__b.sql': "select 'open" }, /never closed/],
      [{ 'V2__b.sql': 'select 1;\nvacuum' }, /V2__b.sql, line 2: .*executeInTransaction=false/],
      [{ 'V1__a.sql.conf': 'executeInTransactions=false' }, /V1__a.sql.conf, line 1/],
    ] as const
    for (const [files, message] of cases) {
      await expect(migrate(t.db, folder({ 'V1__a.sql': createLog, ...files }))).rejects.toThrow(
        message,
      )
    }
    await expect(migrate(t.db, { locations: ['nowhere'] })).rejects.toThrow(/no folder .*nowhere/)
    await expect(migrate(t.db, untyped({ locations: 'a' }))).rejects.toThrow(/list of strings/)
    await expect(migrate(t.db, untyped({ outOfOrder: 'false' }))).rejects.toThrow(/boolean/)
    await expect(migrate(t.db, untyped({ group: true }))).rejects.toThrow(/group/)
    expect(await valuesOf(t.db, `select to_regclass('log')`)).toEqual([null])
  })

  test('placeholders are replaced once, whatever their case, unless a file says no', async () => {
    const files = {
      'V1__a.sql': createLog + note(`\${Who} \${flyway:filename} \${flyway:defaultSchema}`),
      'V2__b.sql': note(`\${who}`),
      'V2__b.sql.conf': 'placeholderReplacement=false',
      'V3__c.sql': note('skipped'),
      'V3__c.sql.conf': `shouldExecute=\${env}==prod`,
      'V4__d.sql': '',
    }
    const options = folder(files, { placeholders: { WHO: `$& \${env}`, env: 'dev' } })
    await migrate(t.db, options)
    expect(await notes(t.db)).toEqual([`$& \${env} V1__a.sql public`, `\${who}`])
    await validate(t.db, options)
  })

  test('files from memory are the same migrations as on disk', async () => {
    const files = {
      'V1__é.sql': `\uFEFF${text.replaceAll('\n', '\r\n')}`,
      'sub/V2__raw.sql': note(`\${raw}`),
      'sub/V2__raw.sql.conf': 'placeholderReplacement=false',
      'R__name.sql': note(`\${flyway:filename}`),
      'afterMigrate.sql': note('after'),
    }
    const bundled = Object.entries(files).map(([name, content]) => [`./${name}`, content])
    await migrate(t.db, { files: Object.fromEntries(bundled) })
    expect(await notes(t.db)).toEqual(['é€', `\${raw}`, 'R__name.sql', 'after'])
    expect(await t.db.all(scriptsRun)).toEqual(['V1__é.sql', 'sub/V2__raw.sql', 'R__name.sql'])
    await validate(t.db, folder(files))

    for (const [options, message] of [
      [{ files: { ...files, 'V1__é.sql': text.trim().slice(0, -1) } }, /V1__é.sql has changed/],
      [{ files: { 'V1__a.sql': utf16.toString() } }, /V1__a.sql: It has NUL/],
      [{ files: { 'V1__a.sql': () => text } }, /files takes a record of strings/],
      [{ files: new Map(Object.entries(files)) }, /files takes a record of strings/],
      [{ files, locations: ['migrations'] }, /not both/],
    ] as const) {
      await expect(migrate(t.db, untyped(options))).rejects.toThrow(message)
    }
  })

  test("files from memory need none of Node's modules", async () => {
    const lookUp = vi.spyOn(process, 'getBuiltinModule').mockReturnValue(undefined)
    onTestFinished(() => lookUp.mockRestore())
    expect((await migrate(t.db, { files: { 'V1__a.sql': text } })).version).toBe('1')
    await expect(migrate(t.db)).rejects.toThrow(/no folders to read here.*files/)
  })

  test('locations may overlap, and hold links', async () => {
    const [root = ''] = folder({ 'sub/V1__a.sql': '' }).locations as string[]
    symlinkSync(root, `${root}/sub/loop`)
    await migrate(t.db, { locations: [`filesystem:${root}`, new URL(`file://${root}/sub`)] })
    expect(await t.db.all(scriptsRun)).toEqual(['sub/V1__a.sql'])
  })
})
