// Starts a PGlite that has every extension at hand, and an empty one as quickly as can be.
import { randomUUID } from 'node:crypto'
import { mkdirSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import path from 'node:path'
import { pathToFileURL } from 'node:url'
import { type OwnPglite, openPglite } from '../../driver/adapters/pglite/instance.js'

const PGLITE = '@electric-sql/pglite'
export const PGVECTOR = '@electric-sql/pglite-pgvector'

/** The folder of a package's code, if it is installed. */
function folderOf(name: string): string | undefined {
  try {
    return path.dirname(createRequire(import.meta.url).resolve(name))
  } catch {
    return undefined
  }
}

/**
 * PGlite takes extensions only as it starts. All of them add little to that, and then no file has
 * to be searched for their names. As bare bundles, none of them changes the database's settings.
 */
function installedExtensions(): Record<string, URL> {
  const folders = [PGLITE, PGVECTOR].flatMap(name => folderOf(name) ?? [])
  const bundles = folders.flatMap(folder =>
    readdirSync(folder)
      .filter(name => name.endsWith('.tar.gz'))
      .map(name => [name, pathToFileURL(path.join(folder, name))]),
  )
  return Object.fromEntries(bundles)
}

export function openWithExtensions(
  directory: string | undefined,
  options: object = {},
): Promise<OwnPglite> {
  return openPglite(directory, { extensions: installedExtensions(), ...options })
}

/** In the `node_modules/.cache` beside PGlite, under its version. */
function imageFile(): string | undefined {
  const folder = folderOf(PGLITE)
  if (!folder) return undefined
  const { version } = JSON.parse(readFileSync(path.join(folder, '../package.json'), 'utf8'))
  return path.join(folder, `../../../.cache/tusq/empty-pglite-${version}.tar`)
}

/** Under another name at first, so that no other process reads half of it. */
async function saveImage(pglite: OwnPglite, file: string): Promise<void> {
  const draft = `${file}.${randomUUID()}`
  mkdirSync(path.dirname(file), { recursive: true })
  const image = await pglite.dumpDataDir('none')
  try {
    writeFileSync(draft, new Uint8Array(await image.arrayBuffer()))
    renameSync(draft, file)
  } finally {
    rmSync(draft, { force: true })
  }
}

async function loadImage(file: string): Promise<OwnPglite> {
  return await openWithExtensions(undefined, { loadDataDir: new Blob([readFileSync(file)]) })
}

/** Most of a start is `initdb`, so its result is kept. Nothing depends on that working. */
export async function openEmptyPglite(): Promise<OwnPglite> {
  const file = imageFile()
  const loaded = file && (await loadImage(file).catch(() => undefined))
  if (loaded) return loaded
  const pglite = await openWithExtensions(undefined)
  if (file) await saveImage(pglite, file).catch(() => {})
  return pglite
}
