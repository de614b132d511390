<?xml version="1.0" encoding="UTF-8"?>
<!-- A partner's controlling function calls Bob, demands reliable ringing, and hangs up once he has answered. -->
<scenario name="Partner as caller">
  <send retrans="500"><![CDATA[
INVITE sip:mcptt-pf@mcptt.example.org SIP/2.0
Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
Max-Forwards: 70
From: <sip:cf@mcptt.partner.example>;tag=focus
To: <sip:mcptt-pf@mcptt.example.org>
Call-ID: [call_id]
CSeq: 1 INVITE
Contact: <sip:session-1@[local_ip]:[local_port];transport=[transport]>;+g.3gpp.mcptt;isfocus
P-Asserted-Identity: <sip:cf@mcptt.partner.example>
P-Asserted-Service: urn:urn-7:3gpp-service.ims.icsi.mcptt
P-Charging-Vector: icid-value=sipp1;orig-ioi=mcptt.partner.example
Accept-Contact: *;+g.3gpp.mcptt;require;explicit
Answer-Mode: Manual
Require: 100rel
Content-Type: multipart/mixed;boundary=part
Content-Length: [len]

--part
Content-Type: application/sdp

v=0
o=- 7 7 IN IP4 [media_ip]
s=-
c=IN IP4 [media_ip]
t=0 0
m=audio [media_port] RTP/AVP 97
i=speech
a=rtpmap:97 AMR-WB/16000

--part
Content-Type: application/vnd.3gpp.mcptt-info+xml

<mcpttinfo xmlns="urn:3gpp:ns:mcpttInfo:1.0"><mcptt-Params>
<session-type>private</session-type>
<mcptt-request-uri type="Normal"><mcpttURI>sip:bob@mcptt.example.org</mcpttURI></mcptt-request-uri>
<mcptt-calling-user-id type="Normal"><mcpttURI>sip:pat@mcptt.partner.example</mcpttURI></mcptt-calling-user-id>
</mcptt-Params></mcpttinfo>
--part--
  ]]></send>
  <recv response="100" optional="true"/>
  <recv response="180" rrs="true">
    <action><ereg regexp="[0-9]+" search_in="hdr" header="RSeq:" check_it="true" assign_to="rseq"/></action>
  </recv>
  <send retrans="500"><![CDATA[
PRACK [next_url] SIP/2.0
Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
Max-Forwards: 70
From: <sip:cf@mcptt.partner.example>;tag=focus
To: <sip:mcptt-pf@mcptt.example.org>[peer_tag_param]
Call-ID: [call_id]
CSeq: 2 PRACK
RAck: [$rseq] 1 INVITE
Content-Length: 0

  ]]></send>
  <recv response="200"/>
  <recv response="200" rrs="true">
    <action>
      <ereg regexp="icid-value=sipp1;orig-ioi=mcptt.partner.example;term-ioi=mcptt.example.org" search_in="hdr"
            header="P-Charging-Vector:" check_it="true" assign_to="charging"/>
      <ereg regexp="a=rtpmap:97 AMR-WB" search_in="body" check_it="true" assign_to="speech"/>
    </action>
  </recv>
  <send><![CDATA[
ACK [next_url] SIP/2.0
Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
Max-Forwards: 70
From: <sip:cf@mcptt.partner.example>;tag=focus
To: <sip:mcptt-pf@mcptt.example.org>[peer_tag_param]
Call-ID: [call_id]
CSeq: 1 ACK
Content-Length: 0

  ]]></send>
  <send retrans="500"><![CDATA[
BYE [next_url] SIP/2.0
Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
Max-Forwards: 70
From: <sip:cf@mcptt.partner.example>;tag=focus
To: <sip:mcptt-pf@mcptt.example.org>[peer_tag_param]
Call-ID: [call_id]
CSeq: 3 BYE
Content-Length: 0

  ]]></send>
  <recv response="200"/>
  <Reference variables="charging,speech"/>
</scenario>
