// A loopback proxy to a server, which breaks the network between two messages of the protocol.
import { once } from 'node:events'
import { type AddressInfo, connect, createServer, type Socket } from 'node:net'
import { gate } from './helpers.js'

export type Sender = 'client' | 'server'

/**
 * A `cut` closes one connection, and a `stall` silences it. A `blackout` silences all, so that not
 * even a cancel request gets through. A `delay` is a stall that ends as a cancel request goes by.
 * What is sent into a silence arrives once it is over.
 */
export type Fault = 'cut' | 'stall' | 'blackout' | 'delay'

export interface Message {
  readonly sender: Sender
  /** The protocol's letter for it, or `startup` for one of those that have none. */
  readonly type: string
  readonly bytes: Buffer
}

const SSL_REQUEST = Buffer.from('0000000804d2162f', 'hex')
const CANCEL_REQUEST = Buffer.from('0000001004d2162e', 'hex')
const NO_TLS: Message = { sender: 'server', type: 'startup', bytes: Buffer.from('N') }

function onMessages(socket: Socket, sender: Sender, handle: (message: Message) => void): void {
  let rest = Buffer.alloc(0)
  let isStarting = sender === 'client'
  socket.on('data', data => {
    rest = Buffer.concat([rest, data])
    for (;;) {
      const lengthAt = isStarting ? 0 : 1
      const size = rest.length < lengthAt + 4 ? Infinity : lengthAt + rest.readInt32BE(lengthAt)
      if (rest.length < size) return
      const bytes = rest.subarray(0, size)
      const type = isStarting ? 'startup' : bytes.toString('latin1', 0, 1)
      rest = rest.subarray(size)
      isStarting &&= bytes.equals(SSL_REQUEST)
      handle({ sender, type, bytes })
    }
  })
}

/** A client's connection, and the one to the server that carries it on. */
class Link {
  readonly closed: Promise<unknown>
  isCut = false
  /** What waits for a silence to end. */
  held: (() => void)[] | undefined

  constructor(
    readonly client: Socket,
    readonly server: Socket,
  ) {
    const closing = (socket: Socket) => new Promise(resolve => socket.on('close', resolve))
    this.closed = Promise.all([client, server].map(closing))
  }

  pass(step: () => void): void {
    if (this.held) this.held.push(step)
    else step()
  }

  deliver({ sender, bytes }: Message): void {
    // The proxy declines TLS itself, as it could not read on otherwise.
    if (bytes.equals(SSL_REQUEST)) return
    const receiver = sender === 'client' ? this.server : this.client
    if (!receiver.writable) return
    receiver.cork()
    receiver.write(bytes)
    process.nextTick(() => receiver.uncork())
  }

  cut(): void {
    this.isCut = true
    this.client.end()
    this.server.end()
  }

  resume(): void {
    const steps = this.held ?? []
    this.held = undefined
    for (const step of steps) step()
  }
}

export class NetworkProxy implements AsyncDisposable {
  /** The messages so far, those that a fault kept back among them. */
  readonly messages: Message[] = []
  readonly #links = new Set<Link>()
  readonly #listener = createServer({ allowHalfOpen: true, noDelay: true })
  #trap: { fault: Fault; isDue(message: Message): boolean; onStrike(): void } | undefined
  #isDark = false
  #delayed: Link | undefined

  private constructor(private readonly target: URL) {
    this.#listener.on('connection', client => this.#accept(client))
  }

  static async to(url: string): Promise<NetworkProxy> {
    const proxy = new NetworkProxy(new URL(url))
    await once(proxy.#listener.listen(0, '127.0.0.1'), 'listening')
    return proxy
  }

  get url(): string {
    const url = new URL(this.target)
    url.host = `127.0.0.1:${(this.#listener.address() as AddressInfo).port}`
    return url.href
  }

  /** Resolves once the client and the server have closed every connection that is open now. */
  async drained(): Promise<void> {
    await Promise.all(Array.from(this.#links, link => link.closed))
  }

  /** Strikes once, before the first message that is due. Resolves when it has. */
  strike(fault: Fault, isDue: (message: Message) => boolean): Promise<void> {
    const struck = gate()
    this.#trap = { fault, isDue, onStrike: struck.open }
    return struck.opened
  }

  /** Silences every connection from now on. */
  darken(): void {
    this.#isDark = true
    for (const link of this.#links) link.held ??= []
  }

  /** Ends a silence, and calls off a fault that has not struck. */
  heal(): void {
    this.#trap = undefined
    this.#isDark = false
    for (const link of this.#links) link.resume()
  }

  async [Symbol.asyncDispose](): Promise<void> {
    for (const { client, server } of this.#links) {
      client.destroy()
      server.destroy()
    }
    await once(this.#listener.close(), 'close')
  }

  #accept(client: Socket): void {
    const { hostname: host, port } = this.target
    const server = connect({ host, port: Number(port || 5432), noDelay: true, allowHalfOpen: true })
    const link = new Link(client, server)
    if (this.#isDark) link.held = []
    this.#links.add(link)
    void link.closed.then(() => this.#links.delete(link))
    onMessages(client, 'client', message => this.#relay(link, message))
    onMessages(server, 'server', message => this.#relay(link, message))
    for (const [socket, peer] of [
      [client, server],
      [server, client],
    ] as const) {
      const hangUp = () => link.pass(() => peer.end())
      socket.on('end', hangUp).on('error', hangUp)
    }
  }

  #relay(link: Link, message: Message): void {
    if (link.isCut) return
    this.messages.push(message)
    if (this.#trap?.isDue(message)) {
      const { fault, onStrike } = this.#trap
      this.#trap = undefined
      onStrike()
      if (fault === 'cut') return void link.cut()
      if (fault === 'blackout') this.darken()
      if (fault === 'delay') this.#delayed = link
      link.held ??= []
    }
    if (message.bytes.subarray(0, 8).equals(CANCEL_REQUEST)) this.#delayed?.resume()
    link.pass(() => {
      link.deliver(message)
      if (message.bytes.equals(SSL_REQUEST)) this.#relay(link, NO_TLS)
    })
  }
}
