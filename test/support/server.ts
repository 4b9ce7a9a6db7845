// Real PostgreSQL servers for tests and benchmarks, on loopback and in a temporary folder.
import { type ChildProcess, execFile, execFileSync, spawn } from 'node:child_process'
import { once } from 'node:events'
import {
  chmodSync,
  chownSync,
  cpSync,
  mkdirSync,
  mkdtempSync,
  rmSync,
  writeFileSync,
} from 'node:fs'
import { type AddressInfo, createServer } from 'node:net'
import { tmpdir } from 'node:os'
import path from 'node:path'
import { promisify } from 'node:util'
import { installation, majorVersion } from './installation.js'

const NOBODY = 65_534
const run = promisify(execFile)

/** PostgreSQL and PgBouncer refuse to run as root. */
export const unprivileged = process.getuid?.() === 0 ? { uid: NOBODY, gid: NOBODY } : {}

/** Writes a file that only the user of the servers can read, as they demand of a key. */
export function writePrivate(folder: string, name: string, text: string): string {
  const file = path.join(folder, name)
  writeFileSync(file, text, { mode: 0o600 })
  if ('uid' in unprivileged) chownSync(file, NOBODY, NOBODY)
  return file
}

export async function freePort(): Promise<number> {
  const probe = createServer().listen(0, '127.0.0.1')
  await once(probe, 'listening')
  const { port } = probe.address() as AddressInfo
  await once(probe.close(), 'close')
  return port
}

export class Server {
  #process: ChildProcess | undefined

  private constructor(
    readonly folder: string,
    readonly port: number,
    private readonly bin: string,
    private readonly settings: Record<string, string>,
  ) {}

  /** Makes a cluster, but does not start it. */
  static async create(settings: Record<string, string> = {}): Promise<Server> {
    const folder = mkdtempSync(path.join(tmpdir(), 'tusq-postgres-'))
    let home = await installation()
    if ('uid' in unprivileged) chmodSync(folder, 0o777)
    if ('uid' in unprivileged && !majorVersion(home, unprivileged)) {
      // The programs are where only root can read.
      cpSync(home, path.join(folder, 'home'), { recursive: true, verbatimSymlinks: true })
      home = path.join(folder, 'home')
    }
    const server = new Server(folder, await freePort(), path.join(home, 'bin'), settings)
    const flags = ['--username=postgres', '--auth=trust', '--encoding=UTF8', '--locale=C']
    execFileSync(path.join(server.bin, 'initdb'), [...flags, '--no-sync', server.dataFolder], {
      ...unprivileged,
      cwd: folder,
    })
    return server
  }

  /** Makes a streaming replica of this cluster, which must not be running. */
  async createReplica(): Promise<Server> {
    const folder = path.join(this.folder, 'replica')
    const primary_conninfo = `host=127.0.0.1 port=${this.port} user=postgres`
    const replica = new Server(folder, await freePort(), this.bin, { primary_conninfo })
    mkdirSync(folder)
    chmodSync(folder, 0o777)
    execFileSync('cp', ['-Rp', this.dataFolder, replica.dataFolder], unprivileged)
    execFileSync('touch', [path.join(replica.dataFolder, 'standby.signal')], unprivileged)
    return replica
  }

  get dataFolder(): string {
    return path.join(this.folder, 'data')
  }

  get url(): string {
    return `postgres://postgres@127.0.0.1:${this.port}/postgres`
  }

  async start(overrides: Record<string, string> = {}): Promise<this> {
    const settings = {
      port: this.port,
      listen_addresses: '127.0.0.1',
      unix_socket_directories: '',
      fsync: 'off',
      timezone: 'UTC',
      max_prepared_transactions: 10,
      ...this.settings,
      ...overrides,
    }
    const flags = Object.entries(settings).flatMap(([name, value]) => ['-c', `${name}=${value}`])
    const child = spawn(path.join(this.bin, 'postgres'), ['-D', this.dataFolder, ...flags], {
      ...unprivileged,
      cwd: this.folder,
      stdio: ['ignore', 'ignore', 'pipe'],
    })
    this.#process = child
    await new Promise<void>((resolve, reject) => {
      let log = ''
      const watch = (chunk: Buffer) => {
        log += chunk
        if (!log.includes('ready to accept')) return
        child.stderr.off('data', watch).resume()
        resolve()
      }
      child.stderr.on('data', watch)
      child.once('error', reject)
      child.once('exit', () => reject(new Error(`PostgreSQL did not start:\n${log}`)))
    })
    return this
  }

  /** Turns a running replica into a primary, as a failover does. */
  async promote(): Promise<void> {
    const flags = ['promote', '--wait', '-D', this.dataFolder]
    await run(path.join(this.bin, 'pg_ctl'), flags, { ...unprivileged, cwd: this.folder })
  }

  /** SIGINT is a fast shutdown, and SIGQUIT is like a crash. */
  async stop(signal: 'SIGINT' | 'SIGQUIT' = 'SIGINT'): Promise<void> {
    const child = this.#process
    if (!child || child.exitCode !== null || child.signalCode !== null) return
    child.kill(signal)
    await once(child, 'exit')
  }

  async remove(): Promise<void> {
    await this.stop('SIGQUIT')
    rmSync(this.folder, { recursive: true, force: true })
  }
}
