import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs'
import path from 'node:path'
import { PGlite } from '@electric-sql/pglite'
import { citext } from '@electric-sql/pglite/contrib/citext'
import { pg_trgm } from '@electric-sql/pglite/contrib/pg_trgm'
import { vector } from '@electric-sql/pglite-pgvector'

// Beside PGlite itself, so that installing another version discards it.
const imageFile = path.resolve('node_modules/@electric-sql/pglite/.cache/empty-database.tar')

/** A new, empty PGlite. Loading a saved image is several times faster than running initdb. */
export async function newPglite(): Promise<PGlite> {
  const extensions = { citext, pg_trgm, vector }
  if (existsSync(imageFile)) {
    return PGlite.create({ extensions, loadDataDir: new Blob([readFileSync(imageFile)]) })
  }
  const pglite = await PGlite.create({ extensions })
  const image = await pglite.dumpDataDir('none')
  const draft = `${imageFile}.${process.pid}`
  mkdirSync(path.dirname(imageFile), { recursive: true })
  writeFileSync(draft, new Uint8Array(await image.arrayBuffer()))
  renameSync(draft, imageFile)
  return pglite
}
