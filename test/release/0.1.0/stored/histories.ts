import assert from 'node:assert/strict'
import { type Database, sql } from 'tusq'
import { baseline, MigrationError, migrate, repair } from 'tusq/migrate'

const folder = (name: string) => [new URL(`migrations/${name}`, import.meta.url)]

export const histories = {
  app: { locations: folder('app'), schemas: ['app'], placeholders: { size: 'M' } },
  adopted: { locations: folder('adopted'), schemas: ['adopted'], table: 'Our History' },
  squashed: { locations: folder('squashed'), schemas: ['squashed'] },
  broken: { locations: folder('broken'), schemas: ['broken'] },
}

export async function writeHistories(db: Database): Promise<void> {
  const { app, adopted, squashed, broken } = histories
  await migrate(db, { ...app, locations: folder('app-at-first') })
  await repair(db, app)
  await migrate(db, { ...app, outOfOrder: true, installedBy: 'deploy' })

  await db.exec(sql`create schema adopted; create table adopted.legacy (id int)`)
  await baseline(db, { ...adopted, baselineVersion: '5' })
  await migrate(db, adopted)

  await migrate(db, squashed)
  await assert.rejects(migrate(db, broken), MigrationError)
}
