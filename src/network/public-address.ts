import { BlockList, isIPv4 } from "node:net";

function blockListOf(family: "ipv4" | "ipv6", subnets: string): BlockList {
  const list = new BlockList();
  for (const [network = "", bits] of subnets.split(" ").map((it) => it.split("/")))
    list.addSubnet(network, Number(bits), family);
  return list;
}

// From IANA's registries of special-purpose addresses.
const SPECIAL_V4 = blockListOf(
  "ipv4",
  "0.0.0.0/8 10.0.0.0/8 100.64.0.0/10 127.0.0.0/8 169.254.0.0/16 172.16.0.0/12 192.0.0.0/24 192.0.2.0/24 " +
    "192.88.99.0/24 192.168.0.0/16 198.18.0.0/15 198.51.100.0/24 203.0.113.0/24 224.0.0.0/3",
);
// All that is outside the global range is refused, and with it most ways of writing an IPv4 address inside an IPv6 one.
const GLOBAL_V6 = blockListOf("ipv6", "2000::/3");
const SPECIAL_V6 = blockListOf("ipv6", "2001::/23 2001:db8::/32 2002::/16 3fff::/20");

/** Whether an IP address is one of the internet at large. */
export function isPublicAddress(address: string): boolean {
  if (isIPv4(address)) return !SPECIAL_V4.check(address, "ipv4");
  return GLOBAL_V6.check(address, "ipv6") && !SPECIAL_V6.check(address, "ipv6");
}
