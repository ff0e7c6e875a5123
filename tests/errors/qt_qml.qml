import QtQuick 2.15 -- error: syntax
Rectangle {
    width: 200
}
