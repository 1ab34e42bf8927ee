import { warn, withWarningsTo } from "../support/warn.js";

/** For the same work on each member: passes on a warning unless an earlier member gave it. */
export function firstWarningsOnly(): <T>(work: () => T) => T {
  const given = new Set<string>();
  return (work) => {
    const messages: string[] = [];
    try {
      return withWarningsTo((message) => messages.push(message), work);
    } finally {
      for (const message of messages) {
        // What is in brackets is mostly the list of a member's files.
        const gist = message.replace(/\(.*\)/, "");
        if (!given.has(gist)) warn(message);
        given.add(gist);
      }
    }
  };
}
