import { deflateSync, inflateSync } from "node:zlib";

export default { deflate: deflateSync, inflate: inflateSync };
