// What `status-git doctor` asks of the running service.
import type { HealthReport } from "../../core/health-report";
import type { CommandRunner } from "./terminal";

export function healthCommand({ health }: { health: HealthReport }): CommandRunner {
  return async (_, { print, printDataPart }) => {
    printDataPart(JSON.stringify(await health.check()));
    print("");
  };
}
