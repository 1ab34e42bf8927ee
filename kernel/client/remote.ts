import { KernelAPI, KernelConnection, KernelSpecAPI, ServerConnection } from "@jupyterlab/services";
import { ArgumentError } from "../../src/support/errors.js";
import { warn } from "../../src/support/warn.js";
import { KERNEL_NAME } from "../kernelspec.js";
import { KernelClient, KernelError, quietly } from "./kernel.js";

/** Takes the address as Jupyter prints it, with its page and token. */
function settingsOf(server: string): ServerConnection.ISettings {
  const url = URL.canParse(server) ? new URL(server) : undefined;
  if (!url || !/^https?:$/.test(url.protocol))
    throw new ArgumentError("--server must be an address such as http://localhost:8888/?token=TOKEN.");
  const baseUrl = url.origin + url.pathname.replace(/\/(lab|tree)(\/.*)?$/, "/");
  const token = url.searchParams.get("token") ?? process.env.JUPYTER_TOKEN ?? "";
  return ServerConnection.makeSettings({ baseUrl, wsUrl: baseUrl.replace(/^http/, "ws"), token, appendToken: true });
}

async function startOn(settings: ServerConnection.ISettings): Promise<KernelAPI.IModel> {
  const server = `The Jupyter server at ${settings.baseUrl}`;
  try {
    const { kernelspecs } = await KernelSpecAPI.getSpecs(settings);
    if (KERNEL_NAME in kernelspecs) return await KernelAPI.startNew({ name: KERNEL_NAME }, settings);
  } catch (cause) {
    const status = cause instanceof ServerConnection.ResponseError ? cause.response.status : 0;
    const reason = [401, 403].includes(status)
      ? "refused the token. Put it in the address (?token=...) or in JUPYTER_TOKEN."
      : `${status ? "failed" : "cannot be reached"}: ${(cause as Error).message}`;
    throw new KernelError(`${server} ${reason}`, { cause });
  }
  throw new KernelError(`${server} has no pmda kernel. Run "pmda install-kernel" on its machine.`);
}

/** Starts a kernel on a Jupyter server, working in `folder` if the server's machine has it. */
export async function startRemoteKernel(server: string, folder: string): Promise<KernelClient> {
  const serverSettings = settingsOf(server);
  const model = await startOn(serverSettings);
  const connection = await quietly(() => new KernelConnection({ model, serverSettings, handleComms: false }));
  const lost = new Promise<string>((resolve) => {
    connection.statusChanged.connect((_, status) => /dead|restarting/.test(status) && resolve("died."));
    connection.connectionStatusChanged.connect((_, status) => status === "disconnected" && resolve("is out of reach."));
  });
  const client = await new KernelClient({
    connection,
    lost,
    interrupt: () => connection.interrupt(),
    async close() {
      connection.dispose();
      // The server may be what has gone.
      await KernelAPI.shutdownKernel(model.id, serverSettings).catch(() => {});
    },
  }).ready();
  // A server takes folders only from its own root, which it does not tell.
  const { status } = await client.execute(`process.chdir(${JSON.stringify(folder)})`, { silent: true });
  if (status !== "ok") warn(`The server has no folder ${folder}, so the notebook runs in the server's own.`);
  return client;
}
