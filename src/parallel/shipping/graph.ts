// The walk over a graph of values, and the rules for which members of classes and instances go with it.
import { ShippingError } from "../../support/errors.js";
import { isObject } from "./kinds.js";
import { nameOf, Refusal } from "./messages.js";
import type { Content, Links, ParcelNode, Slot } from "./parcel.js";

/** A member that is sent only if workers may use it. */
export interface Optional {
  /** Once code that workers run mentions this name, the member must be sent. */
  readonly name: string;
  /** Nothing suggests that workers could reach it other than by its name. */
  readonly onlyByName: boolean;
  send(): void;
  withhold(reason: string | undefined): void;
}

export class Graph {
  readonly nodes: ParcelNode[] = [];
  readonly originals: unknown[] = [];
  /** Some shipped code may reach any member of its `this`. */
  leaksThis = false;
  private readonly ids = new Map<unknown, number>();
  private readonly mentioned = new Set<string>();
  private readonly waiting = new Map<string, Optional[]>();
  private readonly unsent = new Set<Optional>();
  private due: Optional[] = [];
  private described = 0;
  /** While trying a member that workers may not need: the members that it brought to light. */
  private trial: Optional[] | undefined;

  constructor(private readonly describe: (value: unknown, id: number) => void | Promise<void>) {}

  /** The slot for a value, which will be described in its turn. */
  refer(value: unknown, from: number, via: string | number, captured = false): Slot {
    if (!isObject(value) && typeof value !== "symbol") return value as Slot;
    let id = this.ids.get(value);
    if (id === undefined) {
      this.ids.set(value, (id = this.nodes.length));
      this.originals.push(value);
      this.nodes.push(captured ? { kind: "object", from, via, captured } : { kind: "object", from, via });
    }
    return { id };
  }

  set<Part extends Content & Partial<Links>>(id: number, content: Part): Part & Links {
    return Object.assign(this.nodes[id], content);
  }

  idOf(value: unknown): number | undefined {
    return this.ids.get(value);
  }

  mention(name: string): void {
    if (this.mentioned.has(name)) return;
    this.mentioned.add(name);
    if (!this.trial) this.due = this.due.concat(this.waiting.get(name) ?? []);
  }

  offer(member: Optional): void {
    this.unsent.add(member);
    if (this.trial) this.trial.push(member);
    else if (this.mentioned.has(member.name)) this.due.push(member);
    else if (!this.waiting.get(member.name)?.push(member)) this.waiting.set(member.name, [member]);
  }

  /**
   * First sends all that workers' code names, where a refusal is fatal. Then tries the other members, which a computed
   * name or a library might reach; one that cannot be sent is withheld, and using it in a worker is an error.
   */
  async walk(): Promise<void> {
    await this.drain();
    for (let before = -1; before !== this.mentioned.size + Number(this.leaksThis);) {
      before = this.mentioned.size + Number(this.leaksThis);
      for (const member of this.unsent) {
        if (!member.onlyByName || this.leaksThis || this.mentioned.has(member.name)) await this.attempt(member);
      }
    }
    for (const member of this.unsent) member.withhold(undefined);
  }

  /** Gives a refusal the name of the node that it is about. */
  named(error: unknown, id: number): unknown {
    return error instanceof Refusal ? error.about(nameOf(this.nodes, id)) : error;
  }

  private async drain(): Promise<void> {
    while (this.described < this.nodes.length || this.due.length > 0) {
      for (const member of this.due.splice(0)) {
        this.unsent.delete(member);
        member.send();
      }
      for (; this.described < this.nodes.length; this.described++) {
        try {
          const describing = this.describe(this.originals[this.described], this.described);
          if (describing) await describing;
        } catch (error) {
          throw this.named(error, this.described);
        }
      }
    }
  }

  private async attempt(member: Optional): Promise<void> {
    const size = this.nodes.length;
    const found: Optional[] = (this.trial = []);
    this.unsent.delete(member);
    try {
      member.send();
      await this.drain();
    } catch (error) {
      if (!(error instanceof ShippingError)) throw error;
      for (const value of this.originals.splice(size)) this.ids.delete(value);
      for (const other of found) this.unsent.delete(other);
      this.nodes.length = this.described = size;
      member.withhold(error.message);
    }
  }
}
