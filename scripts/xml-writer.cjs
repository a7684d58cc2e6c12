exports.js2xml = require("../node_modules/xml-js/lib/js2xml");
