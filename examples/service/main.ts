import { startService } from './service.js'

const log = (entry: object): void => console.log(JSON.stringify(entry))

const service = await startService({
  databaseUrl: process.env.DATABASE_URL,
  port: Number(process.env.PORT ?? 3000),
  log,
})
for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => service.stop())
log({ listening: service.url })
