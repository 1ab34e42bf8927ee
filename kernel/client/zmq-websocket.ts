import { setTimeout as sleep } from "node:timers/promises";
import { Dealer, Subscriber } from "zeromq";
import { address, message, received, sender, type Connection, type Message } from "../wire.js";

/** A kernel's ZeroMQ sockets behind the WebSocket that @jupyterlab/services expects, in place of a Jupyter server. */
export class ZmqWebSocket {
  readonly protocol = "";
  onopen?: (event: object) => void;
  onmessage?: (event: { data: object }) => void;
  private readonly sockets = {
    shell: new Dealer({ linger: 0 }),
    control: new Dealer({ linger: 0 }),
    iopub: new Subscriber({ linger: 0, receiveHighWaterMark: 0 }),
  };
  private readonly senders: Record<string, (sent: Message) => Promise<void>>;
  private subscribed = false;

  constructor(private readonly connection: Connection) {
    const { shell, control, iopub } = this.sockets;
    this.senders = { shell: sender(connection, shell), control: sender(connection, control) };
    iopub.subscribe();
    for (const channel of ["shell", "control", "iopub"] as const) void this.listen(channel);
    void this.open();
  }

  send(sent: Message & { channel: string }): void {
    void this.senders[sent.channel](sent);
  }

  close(): void {
    for (const socket of Object.values(this.sockets)) socket.close();
  }

  private async listen(channel: keyof typeof this.sockets): Promise<void> {
    const socket = this.sockets[channel];
    socket.connect(address(this.connection, this.connection[`${channel}_port`]));
    for await (const [incoming] of received(this.connection, socket)) {
      if (this.subscribed) this.onmessage?.({ data: { ...incoming, channel } });
      else if (channel === "iopub") {
        this.subscribed = true;
        this.onopen?.({});
      }
    }
  }

  /** What is published before a subscription takes hold is lost, so ask until something comes through. */
  private async open(): Promise<void> {
    while (!this.subscribed && !this.sockets.iopub.closed) {
      await this.senders.control(message("kernel_info_request", {}));
      await sleep(30);
    }
  }
}
