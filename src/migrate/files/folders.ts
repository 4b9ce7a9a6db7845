// Finds and reads the files on disk.
import { MigrationError, messageOf } from '../error.js'
import type { Settings } from '../settings.js'
import { type Decoding, decodeFile } from './decode.js'
import { nodeModules } from './node.js'
import { filesInMemory, type Source, type SourceFile } from './source.js'

/** A file is held in memory as one string. */
const MAX_FILE_BYTES = 256 * 1024 * 1024

function isFolder(place: string): boolean {
  return nodeModules().fs.statSync(place, { throwIfNoEntry: false })?.isDirectory() === true
}

/** The files below a folder. Links are followed, but no folder is read twice. */
function* walk(location: string, folder: string, seen: Set<string>): Generator<string> {
  const { fs, path } = nodeModules()
  const real = fs.realpathSync(path.join(location, folder))
  if (seen.has(real)) return
  seen.add(real)
  for (const name of fs.readdirSync(real).sort()) {
    if (name.startsWith('.')) continue
    const script = path.posix.join(folder, name)
    if (isFolder(path.join(real, name))) yield* walk(location, script, seen)
    else yield script
  }
}

export function readBytes(file: string): Uint8Array {
  const { fs } = nodeModules()
  try {
    if (fs.statSync(file).size <= MAX_FILE_BYTES) return fs.readFileSync(file)
  } catch (error) {
    throw new MigrationError(`It cannot be read: ${messageOf(error)}`, { file })
  }
  throw new MigrationError('It is larger than 256 MB. Split it.', { file })
}

export function readText(file: string, decoding?: Decoding): string {
  return decodeFile(readBytes(file), file, decoding)
}

export function fileOnDisk(file: string, script: string): SourceFile {
  const conf = `${file}.conf`
  return {
    path: file,
    script,
    read: decoding => readText(file, decoding),
    readConf: () => (nodeModules().fs.existsSync(conf) ? readText(conf) : undefined),
  }
}

function describeAbsent(location: string, { spell }: Settings): string {
  const cure = location.startsWith('classpath:')
    ? `Java's class path is not known here, so name the folder itself in ${spell('locations')}.`
    : `Check ${spell('locations')}.`
  return `There is no folder ${nodeModules().path.resolve(location)}. ${cure}`
}

/** The files in the locations, unless the settings hold the files themselves. */
export function sourceOf(settings: Settings): Source {
  if (settings.files) return { files: filesInMemory(settings.files) }
  const { path } = nodeModules()
  const seen = new Set<string>()
  const files = settings.locations.filter(isFolder).flatMap(location => {
    const scripts = [...walk(location, '', seen)]
    return scripts.map(script => fileOnDisk(path.join(location, script), script))
  })
  const absent = settings.locations.find(location => !isFolder(location))
  return { files, problem: absent === undefined ? undefined : describeAbsent(absent, settings) }
}
