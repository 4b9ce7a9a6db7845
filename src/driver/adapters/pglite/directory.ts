// PGlite does not lock its directory, and two instances on one overwrite each other's work.
import { sharedByCopies } from '../../../common/copies.js'
import { ConnectionError } from '../../../common/errors.js'
import { builtin } from '../../runtime.js'
import { codeOf } from '../../statement/errors.js'

const LOCK_FILE = 'tusq.lock'

/** The directories that this thread has locked. */
const locked = sharedByCopies('pglite.locks.1', () => new Set<string>())

/** The path on disk, without links, if that is what PGlite takes this text for. */
function pathOf(directory: string): string | undefined {
  const [fs, path] = [builtin?.('node:fs'), builtin?.('node:path')]
  if (!fs || !path || /^(?!file:)[\w-]+:\/\//.test(directory)) return undefined
  const real = (target: string): string =>
    fs.existsSync(target) || path.dirname(target) === target
      ? fs.realpathSync(target)
      : path.join(real(path.dirname(target)), path.basename(target))
  return real(path.resolve(directory.replace(/^file:\/\//, '')))
}

/** The same for all spellings of one place. A database in memory has none. */
export function storageKey(directory: string | undefined): string | undefined {
  if (!directory || directory.startsWith('memory://')) return undefined
  return pathOf(directory) ?? directory
}

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0)
  } catch (error) {
    return codeOf(error) === 'EPERM'
  }
}

/** A lock is left over if its owner has died, or if it was copied with its directory. */
function isHeld(lock: string, path: string, thread: number): boolean {
  const [pid, lockedThread, lockedPath] = lock.split('\n')
  if (lockedPath !== path) return false
  if (Number(pid) !== process.pid) return isRunning(Number(pid))
  return Number(lockedThread) !== thread || locked.has(path)
}

/** Gives the function that unlocks it. */
export function lockDirectory(directory: string | undefined): () => void {
  const path = directory && pathOf(directory)
  const fs = builtin?.('node:fs')
  if (!path || !fs) return () => {}
  const file = `${path}/${LOCK_FILE}`
  const thread = builtin?.('node:worker_threads').threadId ?? 0
  const inUse = (): ConnectionError =>
    new ConnectionError(
      `The PGlite directory ${path} is open elsewhere, and a second instance would lose writes. ` +
        `Close the other one. If there is none, delete ${LOCK_FILE} in it.`,
      'DIRECTORY_IN_USE',
    )

  fs.mkdirSync(path, { recursive: true })
  if (fs.existsSync(file)) {
    if (isHeld(fs.readFileSync(file, 'utf8'), path, thread)) throw inUse()
    fs.rmSync(file, { force: true })
  }
  try {
    fs.writeFileSync(file, [process.pid, thread, path].join('\n'), { flag: 'wx' })
  } catch (error) {
    throw codeOf(error) === 'EEXIST' ? inUse() : error
  }
  locked.add(path)
  return () => {
    if (locked.delete(path)) fs.rmSync(file, { force: true })
  }
}
