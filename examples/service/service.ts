import { once } from 'node:events'
import type { Server } from 'node:http'
import type { AddressInfo } from 'node:net'
import { serve } from '@hono/node-server'
import type { DatabaseOptions } from 'tusq'
import { migrate } from 'tusq/migrate'
import { connect as connectPglite } from 'tusq/pglite'
import { connect as connectPostgres } from 'tusq/postgres'
import { checkModels } from 'tusq/schema'
import { createApp } from './app.js'
import * as models from './models.js'

export interface Settings {
  /** Without one, the service runs on an in-memory PGlite. */
  databaseUrl: string | undefined
  port: number
  log(entry: object): void
}

export interface Service {
  url: string
  /** Finishes the requests in flight, and then disconnects. */
  stop(): Promise<void>
}

export async function startService({ databaseUrl, port, log }: Settings): Promise<Service> {
  const options: DatabaseOptions = {
    onQuery: ({ error, ...query }) => log({ ...query, error: error?.message }),
  }
  const db = databaseUrl ? connectPostgres(databaseUrl, options) : connectPglite(options)
  await migrate(db, { locations: [new URL('migrations', import.meta.url)], onProgress: log })
  await checkModels(db, models)

  const closing = new AbortController()
  const { fetch } = createApp(db, closing.signal, log)
  const server = serve({ fetch, port, hostname: '127.0.0.1' }) as Server
  await once(server, 'listening')

  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    async stop() {
      closing.abort()
      const closed = once(server.close(), 'close')
      // A connection that is kept alive becomes idle only once its request is over.
      const sweep = setInterval(() => server.closeIdleConnections(), 50)
      await closed
      clearInterval(sweep)
      await db.close()
    },
  }
}
