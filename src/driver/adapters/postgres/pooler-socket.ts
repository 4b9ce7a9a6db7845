// The driver hangs up as soon as it has written a cancel request, and that crashes PgBouncer 1.18.
// These sockets wait for the other side to hang up, as libpq's do. Under TLS they have no say.
import { once } from 'node:events'
import { connect, type Socket } from 'node:net'
import type postgres from 'postgres'

const CANCEL_REQUEST_CODE = 80_877_102

function isCancelRequest(data: unknown): data is Buffer {
  return Buffer.isBuffer(data) && data.length >= 16 && data.readInt32BE(4) === CANCEL_REQUEST_CODE
}

export async function poolerSocket(
  { path }: postgres.ParsedOptions,
  host: string,
  port: number,
): Promise<postgres.SocketLike> {
  const socket = connect(path ? { path } : { host, port, noDelay: true })
  const hangUp = socket.end.bind(socket)
  socket.end = (data?: unknown): Socket => {
    if (!isCancelRequest(data)) return hangUp(data as Buffer)
    socket.write(data)
    return socket
  }
  await once(socket, 'connect')
  return socket as postgres.SocketLike
}
