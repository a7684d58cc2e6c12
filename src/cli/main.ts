import { EVERYDAY_COMMANDS, runProgram } from "./program";

// The other commands are a bundle of their own, as their libraries take a while even to parse.
void (EVERYDAY_COMMANDS.has(process.argv[2] ?? "")
  ? runProgram(EVERYDAY_COMMANDS)
  : import("./all-commands"));
