import { ServerSocket } from '../connection/socket.js'

/** Our socket, with what node-postgres asks of one. It dials when it gets its first message. */
export class PgSocket extends ServerSocket {
  writable = true
  #hasWritten = false

  connect(): void {
    this.on('error', () => this.destroy())
    process.nextTick(() => this.writable && this.emit('connect'))
  }

  setNoDelay(): void {}

  override write(data: Uint8Array, onWritten?: () => void): boolean {
    this.#hasWritten = true
    if (onWritten) process.nextTick(onWritten)
    return super.write(data)
  }

  override end(): void {
    if (this.#hasWritten) super.end()
    else this.destroy()
  }

  override destroy(error?: Error): void {
    if (!this.writable) return
    super.destroy()
    process.nextTick(() => {
      if (error) this.emit('error', error)
      this.emit('close')
    })
    this.writable = false
  }
}
